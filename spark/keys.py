"""Joins the records that share a key. Only all partitions together know in how many rows a key is."""

from __future__ import annotations

import re

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from engine import Engine, Tables
from settings import Refusal, tell


def stars_by_keys(records: Tables, engine: Engine, least: int, most: int, listed: int, refusal: str | None) -> Tables:
    """`records` has each record with a null key, and with each of its keys. See `KeyLimits` in driver.ts."""

    def leaders(keys: DataFrame) -> list[dict[str, object]]:
        return [row.asDict() for row in keys.select("key", "rows").orderBy(F.desc("rows"), "key").take(listed)]

    rows = records.frame(engine.spark, ["node"], {"key": "string"})
    keys = rows.dropna().groupBy("key").agg(F.count("*").alias("rows"), F.min("node").alias("root"))
    keys = engine.workspace.save(keys.where(F.col("rows") >= least), "keys")
    kept, ignored = keys.where(F.col("rows") <= most), keys.where(F.col("rows") > most)
    shared = leaders(kept)
    negative = [str(row["key"]) for row in shared if re.match(r"[^:]*:-\d", str(row["key"]))]
    if refusal and negative and all(key.endswith(":-1") for key in negative):
        raise Refusal(f'"{negative[0]}" {refusal}')
    tell("keys", leaders=leaders(ignored) + shared, ignored=ignored.count())
    alone = rows.where("key is null").select("node", F.col("node").alias("root"))
    pairs = rows.join(kept, "key").select("node", "root").where("node != root").union(alone)
    return engine.contract_pairs(pairs, records.id_type, len(records.files), "keyed")
