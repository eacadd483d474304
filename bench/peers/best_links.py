"""At most one record of each source in a cluster, by Splink's `cluster_using_single_best_links`.

    best_links.py cluster PAIRS.parquet OUT.parquet
    best_links.py compare THEIRS.parquet OURS.parquet

Both outputs have the columns node and cluster. The second form prints how they differ, as one JSON object.
"""

import json
import sys

import duckdb


def cluster(pairs: str, out: str) -> None:
    from splink import DuckDBAPI, Linker, SettingsCreator

    connection = duckdb.connect()
    ends = [f"select source_dataset_{end} source_dataset, unique_id_{end} unique_id from '{pairs}'" for end in "lr"]
    connection.sql(f"create table records as {' union '.join(ends)}")
    connection.sql(f"create table pairs as from '{pairs}'")
    sources = [row[0] for row in connection.sql("select distinct source_dataset from records").fetchall()]
    api = DuckDBAPI(connection)
    linker = Linker(api.register("records"), SettingsCreator(link_type="link_and_dedupe"))
    found = linker.clustering.cluster_using_single_best_links(api.register("pairs"), sources, 1e-12)
    columns = "source_dataset || ':' || unique_id node, cluster_id cluster"
    connection.sql(f"copy (select {columns} from {found.physical_name}) to '{out}'")


def compare(theirs: str, ours: str) -> dict[str, int]:
    for name, path in [("theirs", theirs), ("ours", ours)]:
        duckdb.sql(f"create table {name} as select list(node order by node) members from '{path}' group by cluster")
    repeats = "len(list_distinct([split_part(node, ':', 1) for node in members])) < len(members)"
    counts = {
        "ours": "from ours",
        "theirs": "from theirs",
        "alike": "from ours join theirs using (members)",
        "brokenOurs": f"from ours where {repeats}",
        "brokenTheirs": f"from theirs where {repeats}",
    }
    return {name: duckdb.sql(f"select count(*) {rows}").fetchall()[0][0] for name, rows in counts.items()}


if __name__ == "__main__":
    mode, *paths = sys.argv[1:]
    if mode == "cluster":
        cluster(*paths)
    print(json.dumps(compare(*paths) if mode == "compare" else {}))
