"""Link prediction: the engines search, and Spark brings each its edges and chooses among their best rows.

No path is listed. src/spark/engine/search.ts plans the tasks.
"""

from __future__ import annotations

from typing import Any

from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F

from engine import Engine, Tables
from settings import tell
from storage import RESULT

ENDS = ["source", "target"]
MOST_PLACES = 2**31 - 1


def save_buckets(edges: Tables, engine: Engine, count: int) -> tuple[list[dict[str, Any]], int]:
    """Saves the edges of each node in its bucket, with the degrees of their other ends. Counts the nodes too."""
    workspace = engine.workspace
    distinct = edges.frame(engine.spark, ENDS).select(F.least(*ENDS).alias("a"), F.greatest(*ENDS).alias("b"))
    distinct = workspace.save(distinct.distinct(), "distinct")
    steps = distinct.union(distinct.select("b", "a")).toDF("member", "neighbor")
    is_edge = F.col("member") != F.col("neighbor")
    degrees = workspace.save(steps.groupBy("neighbor").agg(F.count_if(is_edge).alias("degree")), "degrees")

    def with_bucket(frame: DataFrame, column: str) -> DataFrame:
        return frame.withColumn("bucket", F.pmod(F.xxhash64(column), F.lit(count)))

    # A hub is the neighbour in many rows. Adaptive execution splits such a partition of the join.
    rows = steps.where(is_edge).join(degrees, "neighbor").select("member", "neighbor", "degree")
    folder = workspace.path("buckets")
    with_bucket(rows, "member").repartition("bucket").write.partitionBy("bucket").parquet(folder, compression="snappy")
    sizes = with_bucket(degrees, "neighbor").groupBy("bucket").agg(F.sum("degree"), F.count("*")).collect()
    buckets = [{"folder": f"{folder}/bucket={bucket}", "edges": size} for bucket, size, _ in sorted(sizes) if size > 0]
    return buckets, sum(nodes for _, _, nodes in sizes)


def best_of(rows: DataFrame, top: int, per_node: bool) -> DataFrame:
    """The best distinct rows, in order. Several tasks may have found one link, always with the same score."""
    first, second, score = rows.columns
    order = Window.partitionBy([first] if per_node else []).orderBy(F.desc(score), first, second)
    placed = rows.withColumn("place", F.dense_rank().over(order)).where(F.col("place") <= min(top, MOST_PLACES))
    is_new = F.col("place") > F.lag("place", 1, 0).over(order)
    return placed.withColumn("is_new", is_new).where("is_new").select(first, second, score)


def write_links(edges: Tables, engine: Engine, options: dict[str, Any]) -> None:
    settings, workspace = engine.settings, engine.workspace
    request = {"edges": edges.files, "idKind": edges.id_kind, "partitions": settings.partitions}
    found: dict[str, Any] = engine.ask("searchWhole", options, request) if edges.files else {"files": [], "nodes": 0}
    if "buckets" in found:
        buckets, nodes = save_buckets(edges, engine, found["buckets"])
        found = {**engine.ask("searchGroups", options, {**request, "buckets": buckets}), "nodes": nodes}
    tell("searched", tasks=len(found["files"]), subgraphs=found.get("subgraphs", 0))

    links = Tables(found["files"], edges.id_type)
    *ends, score = options["columns"]
    paths, count = links.paths, links.total("rows")
    rows = links.frame(engine.spark, ends, {score: "double"})
    is_parquet = settings.output_format == "parquet"
    if found.get("needsMerging"):
        # Spark reads files by their size, so the rows would not keep their order if they were copied once more.
        name = RESULT if is_parquet else "best"
        best = best_of(rows, options["top"], options["perNode"])
        count = workspace.save(engine.typed_like_input(best) if is_parquet else best, name).count()
        paths = [workspace.path(name)]
    elif is_parquet:
        engine.typed_like_input(rows).write.parquet(workspace.result)
    if not is_parquet:
        workspace.gather_result(engine.scores_as_tsv(paths, edges.id_type))
    tell("found", nodes=found["nodes"], links=count)
