"""The ccf engine as an external process."""

import json
import os
import subprocess

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

from settings import Settings
from storage import jvm_of

PIPE_BUFFER_BYTES = 1 << 16


def partitions_of(rows: DataFrame) -> int:
    return int(rows._jdf.rdd().getNumPartitions())


class Engine:
    def __init__(self, spark: SparkSession, settings: Settings) -> None:
        self.spark = spark
        self.settings = settings

    def command(self, script: str, installed: bool) -> list[str]:
        """Runs the installed package, or else the copy that Spark unpacked into the working folder."""
        settings = self.settings
        if installed:
            return [settings.installed_node, f"{settings.installed_root}/dist/cli/{script}"]
        return [settings.executor_node or "node", f"{settings.alias}/dist/cli/{script}"]

    def probe(self, questions: str, options: object) -> str:
        """Runs src/spark/probe.ts on the driver."""
        command = self.command("probe.cjs", os.path.exists(self.settings.installed_root))
        arguments = [*command, json.dumps(options)]
        return subprocess.run(arguments, input=questions, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout

    def spread(self, rows: DataFrame) -> DataFrame:
        """The input in as many partitions as the user asked for, without a shuffle where that can be."""
        wanted = self.settings.partitions
        if wanted is None:
            return rows
        return rows.coalesce(wanted) if partitions_of(rows) >= wanted else rows.repartition(wanted)

    def contract(self, pairs: DataFrame, id_type: str) -> DataFrame:
        """The stars of each partition of two columns."""
        lines = pairs.select(F.concat_ws("\t", *[F.col(name).cast("string") for name in pairs.columns]))
        return self.contract_lines(lines, id_type, ["--delimiter", "tab"])

    def contract_lines(self, lines: DataFrame, id_type: str, layout_flags: list[str]) -> DataFrame:
        """Pipes each partition of lines through `ccf components -`, which gives its stars: node and root.

        The JVM's own pipe is used. Rows never pass through Python, no shell is involved, and an exit code other
        than 0 fails the task.
        """
        master = self.spark.sparkContext.master or ""
        command = self.command("main.cjs", master == "local" or master.startswith("local["))
        command[0] = self.settings.executor_node or command[0]
        command += ["components", "-", "--quiet", "--no-header", "--input-format", "delimited", *layout_flags]
        command += ["--ids", "text" if id_type == "string" else "integer", "--memory", self.settings.memory]
        command += ["--threads", self.spark.sparkContext.getConf().get("spark.task.cpus", "1")]

        strings = jvm_of(self.spark).org.apache.spark.sql.Encoders.STRING()
        piped = getattr(lines._jdf, "as")(strings).javaRDD().pipe(command, {}, False, PIPE_BUFFER_BYTES, "UTF-8")
        labels = DataFrame(self.spark._jsparkSession.createDataset(piped.rdd(), strings).toDF(), self.spark)
        return labels.select(
            F.substring_index("value", "\t", 1).cast(id_type).alias("node"),
            F.substring_index("value", "\t", -1).cast(id_type).alias("root"),
        )
