"""The job's working folder, and how its result becomes the output."""

from __future__ import annotations

import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from py4j.java_gateway import JavaObject
from pyspark.sql import DataFrame, SparkSession

from java import jvm_of, reason_for
from settings import Refusal, Settings

SUCCESS = "_SUCCESS"
RESULT = "result"
PART_DIGITS = 5


def literally(path: str) -> str:
    """Spark reads every path as a glob."""
    return re.sub(r"[\\*?\[\]{}]", r"\\\g<0>", path)


class Storage:
    """The file system of one path. What fails, raises: Hadoop often just answers false."""

    def __init__(self, spark: SparkSession, path: str) -> None:
        self.path = jvm_of(spark).org.apache.hadoop.fs.Path
        self.system: JavaObject = self.path(path).getFileSystem(spark.sparkContext._jsc.hadoopConfiguration())

    def in_full(self, path: str) -> str:
        return str(self.system.makeQualified(self.path(path)).toString())

    def exists(self, path: str) -> bool:
        return bool(self.system.exists(self.path(path)))

    def names_in(self, folder: str) -> list[str]:
        found = self.system.listStatus(self.path(folder)) if self.exists(folder) else []
        return [entry.getPath().getName() for entry in found]

    def create(self, path: str) -> None:
        self.system.create(self.path(path)).close()

    def make_folder(self, path: str) -> None:
        self.system.mkdirs(self.path(path))

    def delete(self, path: str) -> None:
        if not self.system.delete(self.path(path), True) and self.exists(path):
            raise OSError(f"{path} cannot be deleted")

    def rename(self, path: str, to: str) -> None:
        # Onto a folder, Hadoop would move it inside.
        if self.exists(to) or not self.system.rename(self.path(path), self.path(to)):
            raise OSError(f"{path} cannot be renamed to {to}")


def publish(storage: Storage, result: str, output: str, earlier: str) -> None:
    """Replaces the output, which waits at `earlier` meanwhile.

    An object store renames a folder file by file, and may fail midway. So `_SUCCESS` is there only while the output is
    whole, and the earlier one is deleted last.
    """
    was_marked = storage.exists(f"{output}/{SUCCESS}")
    holds_new_files = False
    try:
        for folder in result, output:
            storage.delete(f"{folder}/{SUCCESS}")
        if storage.exists(output):
            storage.rename(output, earlier)
        holds_new_files = True
        storage.rename(result, output)
        storage.create(f"{output}/{SUCCESS}")
    except Exception as error:
        try:
            if holds_new_files:
                storage.delete(output)
            restore(storage, earlier, output)
            if was_marked:
                storage.create(f"{output}/{SUCCESS}")
        except Exception:
            kept = f"What is missing there of the earlier result is in {earlier}."
            raise Refusal(f"{output} cannot be written ({reason_for(error)}), nor put back. {kept}") from error
        raise Refusal(f"{output} cannot be written ({reason_for(error)}), and is as it was.") from error
    with suppress(Exception):
        storage.delete(earlier)


def restore(storage: Storage, earlier: str, output: str) -> None:
    """A file that is in both was copied, and not yet deleted."""
    for name in sorted(set(storage.names_in(earlier)) - set(storage.names_in(output))):
        storage.make_folder(output)
        storage.rename(f"{earlier}/{name}", f"{output}/{name}")
    storage.delete(earlier)


class Workspace:
    """A folder beside the output. What is saved here has no lineage, and outlives any executor."""

    def __init__(self, spark: SparkSession, storage: Storage, root: str) -> None:
        self.spark = spark
        self.storage = storage
        self.root = root
        self.result = self.path(RESULT)

    def path(self, name: str) -> str:
        return f"{self.root}/{name}"

    def save(self, frame: DataFrame, name: str) -> DataFrame:
        frame.write.parquet(self.path(name), compression="snappy")
        return self.spark.read.schema(frame.schema).parquet(literally(self.path(name)))

    def gather_result(self, files: list[str]) -> None:
        """Makes the result of files that the engines have written. The names of its parts sort in their order."""
        digits = max(len(str(len(files))), PART_DIGITS)
        parts = [f"{self.result}/part-{number:0{digits}}.txt" for number in range(len(files) or 1)]
        self.storage.make_folder(self.result)
        for file, part in zip(files, parts):
            self.storage.rename(file, part)
        if not files:
            self.storage.create(parts[0])


@contextmanager
def workspace_for(spark: SparkSession, settings: Settings) -> Iterator[Workspace]:
    """If the block succeeds, the workspace's `result` becomes the output."""
    storage = Storage(spark, settings.output)
    output, tag = storage.in_full(settings.output), uuid.uuid4().hex[:8]

    def check_output() -> None:
        if storage.exists(output) and not settings.overwrite:
            raise Refusal(f"{settings.output} exists. Choose another folder, or replace it with --overwrite.")
        if not all(name.startswith(("part-", ".part-", SUCCESS, f".{SUCCESS}")) for name in storage.names_in(output)):
            raise Refusal(f"{settings.output} holds more than part files, so it is not overwritten. Choose another.")

    check_output()
    workspace = Workspace(spark, storage, f"{output}.tmp-{tag}")
    try:
        yield workspace
        check_output()
        publish(storage, workspace.result, output, f"{output}.earlier-{tag}")
    finally:
        # What is left of it is no reason to hide the outcome.
        with suppress(Exception):
            storage.delete(workspace.root)
