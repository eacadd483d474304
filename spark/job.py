"""The job that `ccf spark` submits. Its one argument is the settings, as JSON."""

import logging
import re
import sys
import time

from py4j.protocol import Py4JJavaError
from pyspark.errors import PySparkException
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F

from engine import Engine
from reading import contract_input
from rounds import labels_of
from settings import Refusal, Settings
from storage import workspace_for

NEEDS_QUOTES = r'[\t\r\n"]|^[#% \ufeff]| \z|^(NaN|NULL|null|\\N)\z'
"""The ids that `ccf components` quotes in TSV."""


def tsv_field(ids: Column) -> Column:
    quoted = F.concat(F.lit('"'), F.replace(ids, F.lit('"'), F.lit('""')), F.lit('"'))
    return F.when(ids.rlike(NEEDS_QUOTES), quoted).otherwise(ids)


def write_labels(labels: DataFrame, text: bool, output_format: str, path: str) -> None:
    columns = [F.unhex(name).cast("string") if text else F.col(name) for name in ("node", "root")]
    if output_format == "parquet":
        labels.select(columns[0].alias("node"), columns[1].alias("component")).write.parquet(path)
    else:
        fields = [tsv_field(column) if text else column.cast("string") for column in columns]
        labels.select(F.concat_ws("\t", *fields)).write.text(path)


def run(spark: SparkSession, settings: Settings) -> None:
    start = time.monotonic()
    spark.conf.set("spark.sql.adaptive.enabled", True)
    spark.conf.set("spark.sql.adaptive.forceOptimizeSkewedJoin", True)
    # Whatever the cluster's defaults, a file that cannot be read must not pass for an empty one.
    spark.conf.set("spark.sql.files.ignoreCorruptFiles", False)
    spark.conf.set("spark.sql.files.ignoreMissingFiles", False)
    if settings.partitions:
        spark.conf.set("spark.sql.files.minPartitionNum", settings.partitions)
        spark.conf.set("spark.sql.shuffle.partitions", settings.partitions)

    engine = Engine(spark, settings)
    with workspace_for(spark, settings) as workspace:
        contracted = contract_input(engine, workspace)
        labels = labels_of(contracted, engine, workspace)
        write_labels(labels, contracted.id_type == "string", settings.output_format, workspace.result)
    settings.say(f"wrote  {settings.output} in {time.monotonic() - start:.1f} s")


def reason_for(error: Exception) -> str:
    """The innermost cause of a failure in Spark, without its stack traces."""
    trace = str(error)
    if "Subprocess exited with status" in trace:
        return "An engine process failed. Its message is above, or in its executor's log."
    if "Cannot run program" in trace:
        return "An executor cannot start Node. Install it there, or give its path with --node."
    causes = re.findall(r"^(?:Caused by)?: (.*)", trace, re.MULTILINE)
    return causes[-1] if causes else trace.split("\n")[0]


def main() -> None:
    logging.disable(logging.ERROR)
    spark = SparkSession.builder.appName("ccf").getOrCreate()
    try:
        run(spark, Settings.parse(sys.argv[1]))
    except Refusal as refusal:
        sys.exit(f"ccf: {refusal}")
    except (Py4JJavaError, PySparkException) as error:
        sys.exit(f"ccf: {reason_for(error)}")
    finally:
        spark.stop()


if __name__ == "__main__":
    main()
