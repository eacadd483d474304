"""Numbers the ids of Splink pairs with Polars, and clusters them with Leiden of igraph: leiden.py FILE OUT."""

import sys

import igraph
import polars as pl

ENDS = ["unique_id_l", "unique_id_r"]
RESOLUTION = 0.3


def cluster(path: str, out: str) -> None:
    pairs = pl.read_parquet(path).with_columns(pl.col(ENDS).cast(pl.Categorical))
    graph = igraph.Graph(edges=pairs.select(pl.col(ENDS).to_physical()).to_numpy())
    found = graph.community_leiden("CPM", weights=pairs["match_probability"].to_numpy(), resolution=RESOLUTION)
    ids = pl.Series(range(graph.vcount()), dtype=pl.UInt32).cat.to(pl.Categorical).cast(pl.String)
    pl.DataFrame({"node": ids, "cluster": found.membership}).write_parquet(out, compression="snappy")


if __name__ == "__main__":
    cluster(sys.argv[1], sys.argv[2])
    print("{}")
