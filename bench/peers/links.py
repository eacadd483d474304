"""Link prediction with a peer: links.py scipy|networkit|networkx|topn FILE K. Prints JSON.

The answer is the best K scores by common neighbours. topn has none.
"""

import heapq
import json
import os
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


def with_topn(path: str, top: int) -> None:
    """Each node's best Adamic-Adar sums, on all cores. It neither leaves out edges nor writes, so it does less."""
    import numpy as np
    import pandas as pd
    from scipy import sparse
    from sparse_dot_topn import sp_matmul_topn

    edges = pd.read_csv(path, sep="\t", header=None, dtype=np.int32, engine="pyarrow").to_numpy()
    edges = edges[edges[:, 0] != edges[:, 1]]
    both = np.concatenate([edges, edges[:, ::-1]])
    matrix = sparse.csr_matrix((np.ones(len(both)), (both[:, 0], both[:, 1])))
    matrix.data[:] = 1
    weighted = matrix.copy()
    weighted.data = 1 / np.log(np.diff(matrix.indptr).clip(2))[matrix.indices]
    sp_matmul_topn(weighted, matrix, top_n=top, n_threads=os.cpu_count())


if __name__ == "__main__":
    peer = {"scipy": with_scipy, "networkit": with_networkit, "networkx": with_networkx, "topn": with_topn}[sys.argv[1]]
    answer = peer(sys.argv[2], int(sys.argv[3]))
    print(json.dumps({} if answer is None else {"answer": answer}))
