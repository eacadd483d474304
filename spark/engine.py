"""The ccf engine, which reads every file and contracts it into stars. src/spark/engine/ is its side."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

from java import class_of
from settings import Refusal, Settings
from storage import Workspace, literally

SCRIPT = "dist/cli/spark-engine.cjs"


@dataclass(frozen=True)
class Stars:
    """A Parquet file from each task: `Saved` in task.ts."""

    files: list[dict[str, Any]]
    id_type: str

    def total(self, key: str) -> int:
        return sum(file[key] for file in self.files)

    def frame(self, spark: SparkSession) -> DataFrame:
        """The columns `node` and `root` or, for a table of records, `node` and `key`."""

        def of_type(kind: str) -> DataFrame:
            frame = spark.read.parquet(*[literally(file["uri"]) for file in self.files if file["type"] == kind])
            other = F.col("key") if "key" in frame.columns else F.col("component").cast(self.id_type).alias("root")
            return frame.select(F.col("node").cast(self.id_type), other)

        frames = [of_type(kind) for kind in {file["type"] for file in self.files}]
        nothing = F.lit(None).cast(self.id_type)
        return reduce(DataFrame.union, frames or [spark.range(0).select(nothing.alias("node"), nothing.alias("root"))])


class Engine:
    def __init__(self, spark: SparkSession, settings: Settings, workspace: Workspace) -> None:
        self.spark = spark
        self.settings = settings
        self.workspace = workspace
        context = spark.sparkContext
        # The installed package runs where it is to be found, and elsewhere the copy that Spark has unpacked.
        is_here = os.path.exists(f"{settings.installed_root}/{SCRIPT}")
        root = settings.installed_root if is_here else settings.alias
        shipped = [settings.executor_node or "node", f"{settings.alias}/{SCRIPT}"]
        self.driver_command = [settings.installed_node, f"{root}/{SCRIPT}"] if is_here else shipped
        is_local = str(context.master).partition("[")[0] == "local"
        local = [settings.executor_node or settings.installed_node, f"{root}/{SCRIPT}"]
        self.bridge = class_of(spark, "Bridge", Path(root, "spark", "Bridge.java").read_text("utf-8")).newInstance()
        self.bridge.setUp(context._jsc, local if is_local else shipped)

    def ask(self, paths: list[str], options: dict[str, Any], partitions: int | str | None) -> dict[str, Any]:
        """`Contraction` and `Contracted` in driver.ts."""
        context = self.spark.sparkContext
        threads = int(context.getConf().get("spark.task.cpus", "1"))
        request = {
            "paths": paths,
            "options": {**options, "memory": self.settings.memory, "threads": threads},
            "partitions": partitions,
            "cores": max(context.defaultParallelism // threads, 1),
            "folder": f"{self.workspace.root}/stars",
        }
        answer: dict[str, Any] = json.loads(self.bridge.ask(self.driver_command, json.dumps(request)))
        if "error" in answer:
            raise Refusal(answer["error"])
        return answer

    def read_input(self) -> tuple[Stars, dict[str, Any]]:
        """With the kind of ids and how the files were read."""
        answer = self.ask([self.settings.input], self.settings.read, self.settings.partitions)
        files = answer.pop("files")
        integers = "decimal(20,0)" if any(file["isWide"] for file in files) else "long"
        return Stars(files, "string" if answer["idKind"] == "text" else integers), answer

    def contract(self, paths: list[str], id_type: str, partitions: int | str) -> Stars:
        """The stars of pairs that the job has saved."""
        options = {"source": 1, "target": 2, "ids": "text" if id_type == "string" else "integer"}
        return Stars(self.ask(paths, options, partitions)["files"], id_type)

    def contract_pairs(self, pairs: DataFrame, id_type: str, partitions: int, name: str) -> Stars:
        # Ranges over both columns keep neighbours together, and still cut a hub's pairs into equal shares.
        self.workspace.save(pairs.repartitionByRange(partitions, "root", "node"), name)
        return self.contract([self.workspace.path(name)], id_type, "files")
