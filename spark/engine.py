"""The ccf engine, which reads every file, contracts it into stars, and searches it. src/spark/engine/ is its side."""

from __future__ import annotations

import json
import os
import shutil
import sys
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

from pyspark import SparkFiles
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

from java import class_of, scratch_folder
from settings import Refusal, Settings
from storage import Workspace, literally

SCRIPT = "dist/cli/spark-engine.cjs"
ALIAS = "ccf-engine"
"""The folder into which Spark unpacks the engine."""


def kind_of(id_type: str) -> str:
    return "text" if id_type == "string" else "integer"


def own_pairs(id_type: str) -> dict[str, Any]:
    """The options that read pairs which the job has saved."""
    return {"source": 1, "target": 2, "ids": kind_of(id_type), "missingMarks": False}


@dataclass(frozen=True)
class Tables:
    """A Parquet file from each task: `SavedTable` in products.ts."""

    files: list[dict[str, Any]]
    id_type: str

    @property
    def id_kind(self) -> str:
        return kind_of(self.id_type)

    @property
    def paths(self) -> list[str]:
        return [file["uri"] for file in self.files]

    def total(self, key: str) -> int:
        return sum(file[key] for file in self.files)

    def frame(self, spark: SparkSession, ids: list[str], others: dict[str, str] | None = None) -> DataFrame:
        """The columns get these names: first those of ids, and then the others, which have these types."""
        types = {**dict.fromkeys(ids, self.id_type), **(others or {})}

        def of_type(kind: str) -> DataFrame:
            frame = spark.read.parquet(*[literally(file["uri"]) for file in self.files if file["type"] == kind])
            return frame.toDF(*types).select([F.col(name).cast(own) for name, own in types.items()])

        frames = [of_type(kind) for kind in {file["type"] for file in self.files}]
        empty = spark.range(0).select([F.lit(None).cast(own).alias(name) for name, own in types.items()])
        return reduce(DataFrame.union, frames or [empty])


class Engine:
    def __init__(self, spark: SparkSession, settings: Settings, workspace: Workspace) -> None:
        self.spark = spark
        self.settings = settings
        self.workspace = workspace
        self.ids_were_strings = False
        context = spark.sparkContext
        # The installed package runs where it is to be found, and elsewhere the copy that Spark has unpacked.
        is_here = os.path.exists(f"{settings.installed_root}/{SCRIPT}")
        is_local = str(context.master).partition("[")[0] == "local"
        if not (is_here and is_local):
            # The job is the engine's archive, under a name that Spark would not unpack.
            archive = Path(shutil.copy(sys.argv[0], scratch_folder() / f"{ALIAS}.zip"))
            context.addArchive(f"{archive.as_uri()}#{ALIAS}")
        root = settings.installed_root if is_here else SparkFiles.get(ALIAS)
        node = settings.executor_node or "node"
        self.driver_command = [settings.installed_node if is_here else node, f"{root}/{SCRIPT}"]
        local = [settings.executor_node or settings.installed_node, f"{root}/{SCRIPT}"]
        self.bridge = class_of(spark, "Bridge", Path(root, "spark", "Bridge.java").read_text("utf-8")).newInstance()
        self.bridge.setUp(context._jsc, local if is_local else [node, f"{ALIAS}/{SCRIPT}"])

    def ask(self, verb: str, options: dict[str, Any], request: dict[str, Any]) -> dict[str, Any]:
        """verbs.ts lists what can be asked."""
        context = self.spark.sparkContext
        threads = int(context.getConf().get("spark.task.cpus", "1"))
        whole = {
            **request,
            "verb": verb,
            "options": {**options, "memory": self.settings.memory, "threads": threads},
            "cores": max(context.defaultParallelism // threads, 1),
            "folder": self.workspace.path("tables"),
        }
        answer: dict[str, Any] = json.loads(self.bridge.ask(self.driver_command, json.dumps(whole)))
        if "error" in answer:
            raise Refusal(answer["error"])
        return answer

    def read(self, product: str, paths: list[str], options: dict[str, Any], partitions: int | str | None) -> Any:
        return self.ask("readAll", options, {"product": product, "paths": paths, "partitions": partitions})

    def read_input(self) -> tuple[Tables, dict[str, Any]]:
        """With the rest of `ReadAnswer` in driver.ts."""
        settings = self.settings
        answer = self.read(settings.product, [settings.input], settings.read, settings.partitions)
        files = answer.pop("files")
        self.ids_were_strings = answer["stats"]["idsWereStrings"]
        integers = "decimal(20,0)" if any(file["isWide"] for file in files) else "long"
        return Tables(files, "string" if answer["idKind"] == "text" else integers), answer

    def typed_like_input(self, rows: DataFrame) -> DataFrame:
        """The rows of a result, whose first two columns are ids, with the type that the ids had in the input."""
        return rows.withColumns(
            {name: F.col(name).cast("string") for name in rows.columns[:2] if self.ids_were_strings}
        )

    def contract(self, paths: list[str], id_type: str, partitions: int | str) -> Tables:
        """The stars of pairs that the job has saved."""
        return Tables(self.read("stars", paths, own_pairs(id_type), partitions)["files"], id_type)

    def contract_pairs(self, pairs: DataFrame, id_type: str, partitions: int, name: str) -> Tables:
        # Ranges over both columns keep neighbours together, and still cut a hub's pairs into equal shares.
        self.workspace.save(pairs.repartitionByRange(partitions, "root", "node"), name)
        return self.contract([self.workspace.path(name)], id_type, "files")

    def scores_as_tsv(self, paths: list[str], id_type: str) -> list[str]:
        """Files with the links that the job has saved, in the same order."""
        options = {**own_pairs(id_type), "weight": 3, "weighted": True}
        return Tables(self.read("scores", paths, options, None)["files"], id_type).paths
