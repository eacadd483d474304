"""Files at any path that Spark reads, through Hadoop's file systems."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager

from py4j.java_gateway import JavaObject, JVMView
from pyspark.sql import DataFrame, SparkSession

from settings import Refusal, Settings


def jvm_of(spark: SparkSession) -> JVMView:
    return spark.sparkContext._jvm


def locate(spark: SparkSession, path: str) -> tuple[JavaObject, JavaObject]:
    """The file system of a path, and the path in full."""
    given = jvm_of(spark).org.apache.hadoop.fs.Path(path)
    system = given.getFileSystem(spark.sparkContext._jsc.hadoopConfiguration())
    return system, system.makeQualified(given)


def read_head(spark: SparkSession, path: str, length: int) -> bytes:
    """The first bytes of a file, unpacked as Spark will unpack them."""
    system, full = locate(spark, path)
    codec = jvm_of(spark).org.apache.hadoop.io.compress.CompressionCodecFactory(system.getConf()).getCodec(full)
    stream = codec.createInputStream(system.open(full)) if codec else system.open(full)
    try:
        return bytes(stream.readNBytes(length))
    finally:
        stream.close()


def refuse_tables(spark: SparkSession, path: str) -> None:
    """Read as plain files, such a table would give its deleted rows too."""
    for mark, kind in ("_delta_log", "a Delta"), (".hoodie", "a Hudi"), ("metadata/*.metadata.json", "an Iceberg"):
        system, pattern = locate(spark, f"{path}/{mark}")
        if system.globStatus(pattern):
            raise Refusal(f"{path} is {kind} table, whose files may hold deleted rows. Export it as plain Parquet.")


class Workspace:
    """A folder beside the output. What is saved here has no lineage, and outlives any executor."""

    def __init__(self, spark: SparkSession, root: str) -> None:
        self.spark = spark
        self.root = root
        self.result = f"{root}/result"

    def save(self, frame: DataFrame, name: str) -> DataFrame:
        frame.write.parquet(f"{self.root}/{name}")
        return self.spark.read.schema(frame.schema).parquet(f"{self.root}/{name}")


@contextmanager
def workspace_for(spark: SparkSession, settings: Settings) -> Iterator[Workspace]:
    """If the block succeeds, the workspace's `result` becomes the output. So that appears whole or not at all."""
    system, output = locate(spark, settings.output)

    def check_output() -> None:
        if not system.exists(output):
            return
        if not settings.overwrite:
            raise Refusal(f"{settings.output} exists. Choose another folder, or replace it with --overwrite.")
        names = [entry.getPath().getName() for entry in system.listStatus(output)]
        if not all(name.startswith(("part-", ".part-", "_SUCCESS", "._SUCCESS")) for name in names):
            raise Refusal(f"{settings.output} holds more than part files, so it is not overwritten. Choose another.")

    check_output()
    workspace = Workspace(spark, f"{output.toString()}.tmp-{uuid.uuid4().hex[:8]}")
    try:
        yield workspace
        check_output()
        earlier = locate(spark, f"{workspace.root}/earlier")[1]
        if system.exists(output):
            system.rename(output, earlier)
        if system.exists(output) or not system.rename(locate(spark, workspace.result)[1], output):
            if system.exists(earlier):
                system.rename(earlier, output)
            raise Refusal(f"{settings.output} cannot be written.")
    finally:
        system.delete(locate(spark, workspace.root)[1], True)
