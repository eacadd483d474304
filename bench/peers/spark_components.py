"""Connected components on Spark with a peer: spark_components.py MODE FILE FOLDER.

Each writes `node<TAB>label` rows to FOLDER/labels. Plain CCF is as the paper has it, and leaves out the roots.
The modes `integer-ids` and `text-ids` are a floor: they only read the file and write its distinct ids.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F


def read_edges(spark: SparkSession, path: str) -> DataFrame:
    return spark.read.csv(path, sep="\t", schema="src long, dst long")


def with_rdds(spark: SparkSession, path: str, folder: str) -> None:
    new_pairs = spark.sparkContext.accumulator(0)

    def iterate(group: tuple[int, Iterable[int]]) -> Iterator[tuple[int, int]]:
        key, values = group
        smallest = min(values)
        if smallest < key:
            others = [(value, smallest) for value in values if value != smallest]
            new_pairs.add(len(others))
            yield key, smallest
            yield from others

    fields = spark.sparkContext.textFile(path).map(str.split)
    pairs = fields.map(lambda ids: (int(ids[0]), int(ids[1]))).filter(lambda pair: pair[0] != pair[1])
    while True:
        before, earlier = new_pairs.value, pairs
        pairs = pairs.flatMap(lambda pair: [pair, pair[::-1]]).groupByKey().flatMap(iterate).distinct().cache()
        pairs.count()
        earlier.unpersist()
        if new_pairs.value == before:
            break
    pairs.map(lambda pair: f"{pair[0]}\t{pair[1]}").saveAsTextFile(f"{folder}/labels")


def with_dataframes(spark: SparkSession, path: str, folder: str) -> None:
    pairs = read_edges(spark, path).where("src != dst")
    while True:
        both = pairs.union(pairs.select("dst", "src"))
        groups = both.groupBy("src").agg(F.collect_set("dst").alias("values"))
        groups = groups.withColumn("smallest", F.array_min("values")).where("smallest < src").localCheckpoint()
        new_pairs = groups.select(F.explode("values").alias("src"), "smallest").where("src != smallest")
        pairs = groups.select("src", "smallest").union(new_pairs).toDF("src", "dst").distinct()
        if new_pairs.isEmpty():
            break
    pairs.write.csv(f"{folder}/labels", sep="\t")


def with_graphframes(algorithm: str, spark: SparkSession, path: str, folder: str) -> None:
    from graphframes import GraphFrame

    spark.sparkContext.setCheckpointDir(f"{folder}/checkpoints")
    edges = read_edges(spark, path)
    nodes = edges.select(F.explode(F.array("src", "dst")).alias("id")).distinct()
    # These are the settings that its manual recommends for speed.
    labels = GraphFrame(nodes, edges).connectedComponents(algorithm, broadcastThreshold=-1, use_local_checkpoints=True)
    labels.write.csv(f"{folder}/labels", sep="\t")


def distinct_ids(id_type: str, spark: SparkSession, path: str, folder: str) -> None:
    edges = spark.read.csv(path, sep="\t", schema=f"src {id_type}, dst {id_type}")
    edges.select(F.explode(F.array("src", "dst"))).distinct().write.csv(f"{folder}/labels", sep="\t")


MODES: dict[str, Callable[[SparkSession, str, str], None]] = {
    "rdd": with_rdds,
    "dataframe": with_dataframes,
    **{name: partial(with_graphframes, name) for name in ("two_phase", "randomized_contraction", "graphx")},
    "integer-ids": partial(distinct_ids, "long"),
    "text-ids": partial(distinct_ids, "string"),
}

if __name__ == "__main__":
    MODES[sys.argv[1]](SparkSession.builder.getOrCreate(), sys.argv[2], sys.argv[3])
