"""The best links by common neighbours, by the usual self-join on Spark: spark_links.py FILE TOP OUT.

It writes the rows of `ccf links`, in their order.
"""

import sys

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

path, top, out = sys.argv[1:]
spark = SparkSession.builder.getOrCreate()
rows = spark.read.csv(path, sep="\t", schema="src long, dst long").where("src != dst")
edges = rows.select(F.least("src", "dst").alias("a"), F.greatest("src", "dst").alias("b")).distinct().cache()
steps = edges.union(edges.select("b", "a"))
paths = steps.toDF("middle", "a").join(steps.toDF("middle", "b"), "middle").where("a < b")
scores = paths.groupBy("a", "b").count().join(edges, ["a", "b"], "left_anti")
scores.orderBy(F.desc("count"), "a", "b").limit(int(top)).write.csv(out, sep="\t")
