"""Connected components with a peer: components.py scipy|scipy-factorize|igraph|networkit FILE [OUT.parquet].

The SciPy peers write their labels to OUT. Prints one JSON object. Peers that index by id count each gap as a node
and a component, so the answer is given as `merges`, nodes less components, which gaps do not change.
"""

import json
import sys
from typing import Callable

Answer = tuple[int, int]
"""The merges, and the size of the largest component."""


def with_scipy(path: str, factorize: bool) -> Answer:
    import numpy as np
    import pandas as pd
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    frame = pd.read_csv(path, sep="\t", header=None, dtype=None if factorize else np.int32)
    if factorize:
        codes, ids = pd.factorize(pd.concat([frame[0], frame[1]], ignore_index=True))
        sources, targets = codes[: len(frame)], codes[len(frame) :]
    else:
        sources, targets = frame[0].to_numpy(), frame[1].to_numpy()
    nodes = int(max(sources.max(), targets.max())) + 1
    matrix = coo_array((np.ones(len(frame), dtype=bool), (sources, targets)), shape=(nodes, nodes)).tocsr()
    count, labels = connected_components(matrix, directed=False)
    pd.DataFrame({"node": ids if factorize else np.arange(nodes), "component": labels}).to_parquet(sys.argv[3])
    return nodes - int(count), int(np.bincount(labels).max())


def with_igraph(path: str) -> Answer:
    import igraph

    graph = igraph.Graph.Read_Edgelist(path, directed=False)
    sizes = graph.connected_components().sizes()
    return graph.vcount() - len(sizes), max(sizes)


def with_networkit(path: str) -> Answer:
    import networkit as nk

    graph = nk.graphio.EdgeListReader("\t", 0).read(path)
    sizes = nk.components.ConnectedComponents(graph).run().getComponentSizes()
    return graph.numberOfNodes() - len(sizes), max(sizes.values())


PEERS: dict[str, Callable[[str], Answer]] = {
    "scipy": lambda path: with_scipy(path, factorize=False),
    "scipy-factorize": lambda path: with_scipy(path, factorize=True),
    "igraph": with_igraph,
    "networkit": with_networkit,
}

if __name__ == "__main__":
    print(json.dumps({"answer": PEERS[sys.argv[1]](sys.argv[2])}))
