"""Labels scored pairs that are held as a Polars frame, and times only that: frames.py ccf|polars FILE.parquet"""

import json
import sys
import time

import numpy as np
import polars as pl
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import ccf_graph

LEAST = 0.9


def with_polars(pairs: pl.DataFrame) -> pl.DataFrame:
    ends = pairs.select(pl.col("unique_id_l", "unique_id_r").cast(pl.Categorical))
    sources, targets = (column.to_physical().to_numpy() for column in ends)
    counts = (pairs["match_probability"] >= LEAST).to_numpy()
    nodes = max(sources.max(), targets.max()) + 1
    matrix = coo_array((np.ones(counts.sum(), bool), (sources[counts], targets[counts])), shape=(nodes, nodes))
    ids = pl.Series(np.arange(nodes), dtype=pl.UInt32).cat.to(pl.Categorical).cast(pl.String)
    return pl.DataFrame({"node": ids, "component": connected_components(matrix, directed=False)[1]})


frame = pl.read_parquet(sys.argv[2])
start = time.perf_counter()
labels = ccf_graph.components(frame, min_weight=LEAST) if sys.argv[1] == "ccf" else with_polars(frame)
seconds = time.perf_counter() - start
sizes = labels["component"].value_counts()["count"]
print(json.dumps({"answer": [len(labels) - len(sizes), sizes.max()], "seconds": seconds}))
