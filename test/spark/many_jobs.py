"""Runs the job for each argument in one Spark, which is slow to start, and prints a line for each."""

import sys

from pyspark.sql import SparkSession

from job import run
from settings import Refusal, Settings

spark = SparkSession.builder.getOrCreate()
for argument in sys.argv[1:]:
    try:
        run(spark, Settings.parse(argument))
        print("outcome: done")
    except Refusal as refusal:
        print(f"outcome: {refusal}")
