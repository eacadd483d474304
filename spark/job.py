"""The job that `ccf spark` submits. Its one argument is the settings."""

from __future__ import annotations

import platform
import re
import sys

from pyspark.sql import SparkSession

from engine import Engine
from java import jvm_of, reason_for
from keys import stars_by_keys
from labels import write_labels
from prediction import write_links
from settings import Refusal, Settings, tell
from storage import workspace_for

OLDEST = {"Spark": "3.5", "Python": "3.8", "Java": "1.8"}


def check_versions(found: dict[str, str]) -> None:
    def numbers(version: str) -> list[int]:
        return [int(part) for part in re.findall(r"\d+", version)]

    if any(numbers(found[name]) < numbers(oldest) for name, oldest in OLDEST.items()):
        have, need = (", ".join(map(" ".join, versions.items())) for versions in (found, OLDEST))
        raise Refusal(f"This cluster has {have}. ccf spark needs at least {need}.")
    tell("start", versions=found, oldest=OLDEST)


def run(spark: SparkSession, settings: Settings) -> None:
    java = jvm_of(spark).System.getProperty("java.specification.version")
    check_versions({"Spark": spark.version, "Python": platform.python_version(), "Java": java})
    spark.conf.set("spark.sql.adaptive.enabled", True)
    spark.conf.set("spark.sql.adaptive.forceOptimizeSkewedJoin", True)
    # Whatever the cluster's defaults, a file that cannot be read must not pass for an empty one.
    spark.conf.set("spark.sql.files.ignoreCorruptFiles", False)
    spark.conf.set("spark.sql.files.ignoreMissingFiles", False)
    if settings.partitions:
        spark.conf.set("spark.sql.shuffle.partitions", settings.partitions)

    with workspace_for(spark, settings) as workspace:
        engine = Engine(spark, settings, workspace)
        tables, reading = engine.read_input()
        tell("read", partitions=len(tables.files), **reading)
        if settings.product == "values" and tables.files:
            tables = stars_by_keys(tables, engine, **reading["keyLimits"])
        if settings.links:
            write_links(tables, engine, settings.links)
        else:
            write_labels(tables, engine, reading["quotedIds"])


def main() -> None:
    spark = SparkSession.builder.appName("ccf").getOrCreate()
    try:
        run(spark, Settings.parse(sys.argv[1]))
    except Refusal as refusal:
        tell("failed", message=str(refusal))
        sys.exit(1)
    except Exception as error:
        tell("failed", message=f"{reason_for(error)}.")
        raise
    finally:
        spark.stop()
