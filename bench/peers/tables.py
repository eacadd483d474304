"""Labels a table as an expert would without ccf: Polars or DuckDB reads and numbers the ids, and SciPy solves.

    tables.py polars|duckdb FILE OUT.parquet dense|integer|text SOURCE TARGET [WEIGHT LEAST]

A .tsv file has no header, and the names are given to its columns. Rows below the least weight give their nodes.
Prints one JSON object, as components.py does.
"""

import json
import os
import sys
from typing import Optional, Union

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

tool, path, out, ids_are, source, target, *limit = sys.argv[1:]
path = os.path.join(path, "*.parquet") if os.path.isdir(path) else path
weight: Optional[str] = limit[0] if limit else None


def solve(sources: NDArray[np.int32], targets: NDArray[np.int32], nodes: int) -> NDArray[np.int32]:
    matrix = coo_array((np.ones(len(sources), bool), (sources, targets)), shape=(nodes, nodes))
    return np.asarray(connected_components(matrix, directed=False)[1])


def label_dense(
    sources: NDArray[np.int32], targets: NDArray[np.int32], counts: Union[NDArray[np.bool_], slice]
) -> tuple[NDArray[np.intp], NDArray[np.int32]]:
    """The ids that occur, and their labels."""
    seen = np.zeros(max(sources.max(), targets.max()) + 1, bool)
    seen[sources] = seen[targets] = True
    ids = np.flatnonzero(seen)
    return ids, solve(sources[counts], targets[counts], len(seen))[ids]


def with_polars() -> NDArray[np.int32]:
    import polars as pl

    if path.endswith(".tsv"):
        schema = {source: pl.Int32, target: pl.Int32, str(weight): pl.Float64}
        scan = pl.scan_csv(path, separator="\t", has_header=False, schema=schema)
    elif path.endswith(".arrow"):
        scan = pl.scan_ipc(path)
    elif path.endswith(".jsonl"):
        scan = pl.scan_ndjson(path)
    else:
        scan = pl.scan_parquet(path) if path.endswith(".parquet") else pl.scan_csv(path)
    kind = {"dense": pl.Int32, "integer": pl.Int64, "text": pl.Categorical}[ids_are]
    passes = pl.col(weight) >= float(limit[1]) if weight else True
    rows = scan.select(a=pl.col(source).cast(kind), b=pl.col(target).cast(kind), counts=passes).collect()
    if ids_are == "integer":
        ids = pl.concat([rows["a"], rows["b"]]).unique()
        nodes = pl.DataFrame({"id": ids}).with_row_index("node")
        kept = rows.filter("counts") if weight else rows
        ends = kept.join(nodes, left_on="a", right_on="id").join(nodes, left_on="b", right_on="id")
        labels = solve(ends["node"].to_numpy(), ends["node_right"].to_numpy(), len(ids))
    else:
        counts = rows["counts"].to_numpy() if weight else slice(None)
        codes, labels = label_dense(rows["a"].to_physical().to_numpy(), rows["b"].to_physical().to_numpy(), counts)
        ids = pl.Series(codes)
        if ids_are == "text":
            ids = ids.cast(pl.UInt32).cat.to(pl.Categorical).cast(pl.String)
    pl.DataFrame({"node": ids, "component": labels}).write_parquet(out, compression="snappy")
    return labels


def with_duckdb() -> NDArray[np.int32]:
    import duckdb

    rows = f"read_csv('{path}', names={[source, target, weight]})" if path.endswith(".tsv") else f"'{path}'"
    counts = f"{weight} >= {limit[1]}" if weight else "true"
    if ids_are == "dense":
        ends = duckdb.sql(f'select "{source}"::int a, "{target}"::int b, {counts} counts from {rows}').fetchnumpy()
        ids, labels = label_dense(ends["a"], ends["b"], ends["counts"])
        duckdb.register("result", {"node": ids, "component": labels})
        duckdb.sql(f"copy (from result) to '{out}'")
        return labels
    duckdb.sql(f'create table edges as select "{source}" a, "{target}" b, {counts} counts from {rows}')
    duckdb.sql("create table nodes as select a id from edges union select b from edges")
    joined = "edges join nodes x on a = x.id join nodes y on b = y.id"
    ends = duckdb.sql(f"select x.rowid::int a, y.rowid::int b from {joined} where counts").fetchnumpy()
    labels = solve(ends["a"], ends["b"], duckdb.sql("select count(*) from nodes").fetchall()[0][0])
    duckdb.register("result", {"component": labels})
    duckdb.sql(f"copy (select id node, component from nodes positional join result) to '{out}'")
    return labels


if __name__ == "__main__":
    found = with_polars() if tool == "polars" else with_duckdb()
    sizes = np.bincount(found)
    print(json.dumps({"answer": [len(found) - int(np.count_nonzero(sizes)), int(sizes.max())]}))
