"""The default algorithm one level up: the engine combines each partition, and Spark shuffles and reduces.

A node is in at most one star of each partition, so no key has more values than there are partitions, hubs included.
"""

from __future__ import annotations

import math

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from engine import Engine, Tables
from settings import tell

LEAST_PROGRESS = 0.9
"""A round that keeps more than this share of the pairs halves the partitions, so every shape converges."""
USABLE_MEMORY = 0.8
STAR = ["node", "root"]


def labels_of(stars: Tables, engine: Engine) -> DataFrame:
    """Each node with the smallest node of its component, as `node` and `root`. It tells how many there are."""
    spark, settings, workspace, id_type = engine.spark, engine.settings, engine.workspace, stars.id_type
    finish_below = settings.finish_below
    if finish_below is None:
        finish_below = int(USABLE_MEMORY * settings.memory * stars.total("rows") / max(stars.total("bytes"), 1))
    before = math.inf
    retired: list[DataFrame] = []
    while len(stars.files) > 1 and stars.total("rows") > finish_below:
        number, partitions = len(retired) + 1, len(stars.files)
        # CCF-Iterate: a node retires behind its smallest root, and each other root is paired with that one.
        groups = stars.frame(spark, STAR).groupBy("node").agg(F.array_sort(F.collect_set("root")).alias("roots"))
        groups = workspace.save(groups, f"groups-{number}").withColumn("root", F.col("roots")[0])
        retired.append(groups.select("node", "root"))
        new_pairs = groups.select("root", F.explode("roots").alias("node")).where("node != root")
        pairs = workspace.save(new_pairs.distinct(), f"pairs-{number}")
        count = pairs.count()
        tell("round", number=number, partitions=partitions, pairs=count)

        # Each pair may bring two nodes.
        partitions = min(partitions, math.ceil(2 * max(count, 1) / max(finish_below, 1)))
        if count > LEAST_PROGRESS * before:
            partitions = math.ceil(partitions / 2)
        before = count
        if partitions == 1:
            stars = engine.contract([workspace.path(f"pairs-{number}")], id_type, 1)
        else:
            stars = engine.contract_pairs(pairs, id_type, partitions, f"ranges-{number}")

    # The stars of a single partition are its labels.
    if len(stars.files) > 1:
        stars = engine.contract(stars.paths, id_type, 1)
    labels = stars.frame(spark, STAR)
    nodes, components = stars.total("rows"), stars.total("components")
    for number, pointers in reversed(list(enumerate(retired))):
        # Most nodes may point at one root. Adaptive execution splits such a partition of the join.
        joined = pointers.join(labels.toDF("root", "label"), "root", "left")
        labels = workspace.save(joined.select("node", F.coalesce("label", "root").alias("root")), f"labels-{number}")
    if retired:
        nodes, components = labels.select(F.count("*"), F.count_if(F.col("node") == F.col("root"))).collect()[0]
    tell("found", nodes=nodes, components=components)
    return labels
