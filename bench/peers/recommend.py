"""Each user's K best items by paths of three steps, with a peer on all cores: recommend.py topn|similaripy FILE K.

Neither writes its rows, and topn keeps the items that a user has. The answer of similaripy is its number of rows.
"""

import json
import os
import sys

import numpy as np
import pyarrow.parquet as parquet
from scipy import sparse

BLOCK_ROWS = 2000


def recommend(peer: str, path: str, top: int) -> dict[str, int]:
    users, items = (column.to_numpy() for column in parquet.read_table(path).columns)
    visits = sparse.csr_matrix((np.ones(len(users)), (users, items)))
    visits.data[:] = 1
    to_items = (visits @ sparse.diags(visits.getnnz(0).clip(1) ** -0.5)).tocsr()
    to_users = (visits.T @ sparse.diags(visits.getnnz(1).clip(1) ** -0.5)).tocsr()
    if peer == "similaripy":
        import similaripy

        best = similaripy.dot_product(to_items @ to_users, visits, k=top, filter_cols=visits, verbose=False)
        return {"answer": int(np.count_nonzero(best.data))}

    from sparse_dot_topn import sp_matmul, sp_matmul_topn

    for start in range(0, visits.shape[0], BLOCK_ROWS):
        middles = sp_matmul(to_items[start : start + BLOCK_ROWS], to_users, n_threads=os.cpu_count())
        sp_matmul_topn(middles, visits, top_n=top, n_threads=os.cpu_count())
    return {}


if __name__ == "__main__":
    print(json.dumps(recommend(sys.argv[1], sys.argv[2], int(sys.argv[3]))))
