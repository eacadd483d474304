"""Connected components with a peer: components.py scipy|scipy-factorize|igraph|networkit FILE.

Prints one JSON object. Peers that index by id count each gap as a node and a component, so the answer is
given as `merges`, nodes less components, which gaps do not change.
"""

import json
import sys
import time
from collections.abc import Iterator
from typing import Callable, Optional

Answer = tuple[int, int]
Steps = Iterator[Optional[Answer]]
"""A peer yields once when it has loaded the graph, and then yields its merges and its largest size."""


def with_scipy(path: str, factorize: bool) -> Steps:
    import numpy as np
    import pandas as pd
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    frame = pd.read_csv(path, sep="\t", header=None, dtype=None if factorize else np.int32)
    if factorize:
        codes, _ = pd.factorize(pd.concat([frame[0], frame[1]], ignore_index=True))
        sources, targets = codes[: len(frame)], codes[len(frame) :]
    else:
        sources, targets = frame[0].to_numpy(), frame[1].to_numpy()
    nodes = int(max(sources.max(), targets.max())) + 1
    matrix = coo_array((np.ones(len(frame), dtype=bool), (sources, targets)), shape=(nodes, nodes)).tocsr()
    yield None
    count, labels = connected_components(matrix, directed=False)
    yield nodes - int(count), int(np.bincount(labels).max())


def with_igraph(path: str) -> Steps:
    import igraph

    graph = igraph.Graph.Read_Edgelist(path, directed=False)
    yield None
    sizes = graph.connected_components().sizes()
    yield graph.vcount() - len(sizes), max(sizes)


def with_networkit(path: str) -> Steps:
    import networkit as nk

    graph = nk.graphio.EdgeListReader("\t", 0).read(path)
    yield None
    sizes = nk.components.ConnectedComponents(graph).run().getComponentSizes()
    yield graph.numberOfNodes() - len(sizes), max(sizes.values())


PEERS: dict[str, Callable[[str], Steps]] = {
    "scipy": lambda path: with_scipy(path, factorize=False),
    "scipy-factorize": lambda path: with_scipy(path, factorize=True),
    "igraph": with_igraph,
    "networkit": with_networkit,
}

if __name__ == "__main__":
    steps = PEERS[sys.argv[1]](sys.argv[2])
    start = time.perf_counter()
    next(steps)
    loaded = time.perf_counter()
    answer = next(steps)
    print(json.dumps({"answer": answer, "load": loaded - start, "solve": time.perf_counter() - loaded}))
