"""The default algorithm one level up: the engine combines each partition, and Spark shuffles and reduces.

A node is in at most one star of each partition, so no key has more values than there are partitions, hubs included.
"""

import math

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from engine import Engine
from reading import Contracted
from storage import Workspace

LEAST_PROGRESS = 0.9
"""A round that keeps more than this share of the pairs halves the partitions, so every shape converges."""


def labels_of(contracted: Contracted, engine: Engine, workspace: Workspace) -> DataFrame:
    """Each node with the smallest node of its component, as `node` and `root`."""
    settings, id_type = engine.settings, contracted.id_type
    stars, partitions, before = contracted.stars, contracted.partitions, math.inf
    retired: list[DataFrame] = []
    while partitions > 1 and stars.count() > settings.finish_below:
        number = len(retired) + 1
        # CCF-Iterate: a node retires behind its smallest root, and each other root is paired with that one.
        groups = stars.groupBy("node").agg(F.array_sort(F.collect_set("root")).alias("roots"))
        groups = workspace.save(groups, f"groups-{number}").withColumn("root", F.col("roots")[0])
        retired.append(groups.select("node", "root"))
        new_pairs = groups.select("root", F.explode("roots").alias("node")).where("node != root")
        pairs = workspace.save(new_pairs.distinct(), f"pairs-{number}")
        count = pairs.count()
        settings.say(f"round  {number} on {partitions:,} partitions left {count:,} pairs")

        partitions = min(partitions, math.ceil(max(count, 1) / max(settings.finish_below, 1)))
        if count > LEAST_PROGRESS * before:
            partitions = math.ceil(partitions / 2)
        before = count
        # Ranges over both columns keep neighbours together, and still cut a hub's pairs into equal shares.
        pairs = pairs.repartitionByRange(partitions, "root", "node")
        stars = workspace.save(engine.contract(pairs, id_type), f"stars-{number}")

    # The stars of a single partition are its labels.
    labels = stars if partitions <= 1 else engine.contract(stars.coalesce(1), id_type)
    while retired:
        later = workspace.save(labels, f"labels-{len(retired)}").toDF("root", "label")
        # Most nodes may point at one root. Adaptive execution splits such a partition of the join.
        labels = retired.pop().join(later, "root", "left").select("node", F.coalesce("label", "root").alias("root"))
    return labels
