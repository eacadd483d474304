"""Runs the job for each argument in one Spark, which is slow to start, and ends the events of each with its outcome."""

import sys

from pyspark.sql import SparkSession

import storage
from job import run
from settings import Refusal, Settings, tell


class ObjectStore(storage.Storage):
    """Renames a folder file by file. It fails after one file where the output's name, `fails-on-a+b`, says so."""

    def rename(self, path, to):
        faults = path.partition("fails-on-")[2].partition(".")[0].split("+")
        step = "result" if path.endswith("/result") else "away" if ".earlier-" in to else "back"
        if step not in faults:
            return super().rename(path, to)
        if step != "back":
            self.system.mkdirs(self.path(to))
            name = sorted(self.names_in(path))[0]
            assert name.startswith("part-") and "_SUCCESS" not in self.names_in(path)
            super().rename(f"{path}/{name}", f"{to}/{name}")
        raise OSError("503 Slow Down")


storage.Storage = ObjectStore
spark = SparkSession.builder.getOrCreate()
for argument in sys.argv[1:]:
    try:
        run(spark, Settings.parse(argument))
        tell("outcome", message="done")
    except Refusal as refusal:
        tell("outcome", message=str(refusal))
