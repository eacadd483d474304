"""Joins the records that share a key. Only all partitions together know in how many rows a key is."""

from __future__ import annotations

import math

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from engine import Engine, Stars
from settings import tell


def leaders(keys: DataFrame, ignored: bool, count: int) -> list[dict[str, object]]:
    first = keys.orderBy(F.desc("rows"), "key").take(count)
    return [{"key": row.key, "rows": row.rows, "ignored": ignored} for row in first]


def stars_by_keys(records: Stars, engine: Engine) -> Stars:
    """`records` has each record with an empty key, and with each of its keys."""
    rows = records.frame(engine.spark)
    keys = rows.where("key != ''").groupBy("key").agg(F.count("*").alias("rows"), F.min("node").alias("root"))
    keys = engine.workspace.save(keys.where("rows > 1"), "keys")
    most = engine.settings.read.get("maxKeySize", math.inf)
    kept, ignored = keys.where(F.col("rows") <= most), keys.where(F.col("rows") > most)
    count = ignored.count() if most < math.inf else 0
    listed = engine.settings.listed_values
    most_shared = (leaders(ignored, True, listed) if count else []) + leaders(kept, False, listed)
    tell("keys", mostShared=most_shared, ignored=count)
    alone = rows.where("key = ''").select("node", F.col("node").alias("root"))
    pairs = rows.join(kept, "key").select("node", "root").where("node != root").union(alone)
    return engine.contract_pairs(pairs, records.id_type, len(records.files), "keyed")
