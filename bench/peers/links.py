"""The best scores by common neighbours with a peer: links.py scipy|networkit|networkx FILE K. Prints JSON."""

import heapq
import json
import sys

BLOCK_ROWS = 20_000


def with_scipy(path: str, top: int) -> list[float]:
    """Sparse products, a block of rows at a time, so that the candidates need not all fit in memory."""
    import numpy as np
    import pandas as pd
    from scipy import sparse

    edges = pd.read_csv(path, sep="\t", header=None, dtype=np.int32).to_numpy()
    edges = edges[edges[:, 0] != edges[:, 1]]
    nodes = int(edges.max()) + 1
    half = sparse.coo_array((np.ones(len(edges), dtype=bool), (edges[:, 0], edges[:, 1])), shape=(nodes, nodes))
    matrix = (half + half.T).tocsr().astype(np.int32)
    best = np.zeros(top, dtype=np.int32)
    for start in range(0, nodes, BLOCK_ROWS):
        block = matrix[start : start + BLOCK_ROWS]
        product = block @ matrix
        promising = np.flatnonzero(product.data > best[0])
        rows = np.searchsorted(product.indptr, promising, side="right") - 1
        columns, scores = product.indices[promising], product.data[promising]
        upper = columns > rows + start
        if upper.any():
            missing = block[rows[upper], columns[upper]] == 0
            best = np.sort(np.concatenate([best, scores[upper][missing]]))[-top:]
    return [float(score) for score in best[::-1]]


def with_networkit(path: str, top: int) -> list[float]:
    import networkit as nk

    graph = nk.graphio.EdgeListReader("\t", 0).read(path)
    graph.removeSelfLoops()
    candidates = nk.linkprediction.MissingLinksFinder(graph).findAtDistance(2)
    scored = nk.linkprediction.CommonNeighborsIndex(graph).runOn(candidates)
    return heapq.nlargest(top, (float(score) for _, score in scored))


def with_networkx(path: str, top: int) -> list[float]:
    import networkx as nx

    graph = nx.read_edgelist(path, nodetype=int)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    candidates = ((u, v) for u in graph for v in {v for w in graph[u] for v in graph[w] if v > u} - set(graph[u]))
    return heapq.nlargest(top, (float(len(nx.common_neighbors(graph, u, v))) for u, v in candidates))


if __name__ == "__main__":
    peer = {"scipy": with_scipy, "networkit": with_networkit, "networkx": with_networkx}[sys.argv[1]]
    print(json.dumps({"answer": peer(sys.argv[2], int(sys.argv[3]))}))
