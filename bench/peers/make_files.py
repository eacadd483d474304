"""Writes one benchmark file in the shape that people's own tools give it: make_files.py NAME OUT [EDGES].

EDGES is the tab-separated graph that the file is made from, if it is made from one.
"""

import gzip
import json
import os
import sys
from typing import Callable, Optional

import numpy as np
import pyarrow as pa
import pyarrow.csv as csv
import pyarrow.feather as feather
import pyarrow.parquet as parquet
from numpy.typing import NDArray

RECORDS = 5_000_000
Pairs = tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]


def random(stream: int) -> np.random.Generator:
    return np.random.default_rng([1, stream])


def matches(records: int) -> Pairs:
    """Two pairs a record, shuffled. Most are within an entity and score high; one in five joins strangers."""
    rng = random(0)
    sizes = np.minimum(rng.zipf(2.3, records) + 1, 500)
    sizes = sizes[: np.searchsorted(sizes.cumsum(), records)]
    entity = np.repeat(np.arange(len(sizes)), sizes)
    first, size = (sizes.cumsum() - sizes)[entity], sizes[entity]
    left = rng.integers(0, len(entity), 2 * records)
    right = first[left] + (left - first[left] + rng.integers(1, size[left])) % size[left]
    strangers = rng.random(len(left)) < 0.2
    right[strangers] = rng.integers(0, len(entity), strangers.sum())
    chance = np.where(strangers, rng.beta(1, 4, len(left)), rng.beta(12, 0.5, len(left)))
    return left, right, chance.clip(1e-9, 1 - 1e-9)


def scored(records: int = RECORDS) -> pa.Table:
    """The columns of Splink's predictions, with UUIDs."""
    left, right, chance = matches(records)
    digits = np.frombuffer(b"0123456789abcdef", np.uint8)[random(1).integers(0, 16, (records, 36), np.uint8)]
    digits[:, [8, 13, 18, 23]] = ord("-")
    ids = pa.array(digits.view("S36").ravel()).cast(pa.string())
    scores = {"match_weight": np.log2(chance / (1 - chance)), "match_probability": chance}
    return pa.table({**scores, "unique_id_l": ids.take(left), "unique_id_r": ids.take(right)})


def linked() -> pa.Table:
    """The matches with long ids that have a common start."""
    left, right, chance = matches(RECORDS)
    ids = pa.array([f"https://data.example.org/registry/people/{n}" for n in random(7).permutation(RECORDS) * 17])
    return pa.table({"match_probability": chance, "unique_id_l": ids.take(left), "unique_id_r": ids.take(right)})


def mailed() -> pa.Table:
    """Half of the matches, with ids of any length up to 45 bytes and no common start."""
    left, right, chance = (column[:RECORDS] for column in matches(RECORDS))
    rng = random(9)
    words = ["".join(rng.choice(list("aeioulnrstmkdbgh"), rng.integers(3, 12))) for _ in range(5000)]
    hosts = ["example.com", "mail.example.org", "university.example"]
    picks = rng.integers(0, len(words), (RECORDS, 3)).tolist()
    ids = pa.array([f"{words[a]}.{words[b]}{c % 1000}@{hosts[c % 3]}" for a, b, c in picks])
    return pa.table({"match_probability": chance, "unique_id_l": ids.take(left), "unique_id_r": ids.take(right)})


def described() -> pa.Table:
    """Half of the matches, with the further fields that Splink can keep."""
    table, rng = scored()[:RECORDS], random(8)
    names = pa.array(["Ann Lee", "Roberto de la Cruz", "Zoë O'Neill", "Li Na", ""])
    for end in "lr":
        table = table.append_column(f"name_{end}", names.take(rng.integers(0, len(names), len(table))))
    return table.append_column("gamma_name", pa.array(rng.integers(-1, 4, len(table))))


def nested() -> pa.Table:
    table = described()
    further = pa.StructArray.from_arrays([part.combine_chunks() for part in table.columns[4:]], table.column_names[4:])
    return table.select(range(4)).append_column("evidence", further)


def records() -> pa.Table:
    """Each record of the matches once, in no order."""
    pairs, rng = scored(), random(6)
    ids = pa.chunked_array([*pairs["unique_id_l"].chunks, *pairs["unique_id_r"].chunks]).unique()
    ids = ids.take(rng.permutation(len(ids)))
    return pa.table({"unique_id": ids, "born": rng.integers(1950, 2000, len(ids)), "quality": rng.random(len(ids))})


def sourced() -> pa.Table:
    """Matches of records from three sources, with ids that count from 0 in each."""
    left, right, chance = matches(RECORDS // 2)
    apart = left % 3 != right % 3
    sources = pa.array(["crm", "shop", "web"])
    ends = {"l": left[apart], "r": right[apart]}
    names = {f"source_dataset_{end}": sources.take(ids % 3) for end, ids in ends.items()}
    numbers = {f"unique_id_{end}": ids // 3 for end, ids in ends.items()}
    return pa.table({**names, **numbers, "match_probability": chance[apart]})


def likely(ids: NDArray[np.int64]) -> pa.Table:
    left, right, chance = matches(RECORDS)
    return pa.table({"src": ids[left[chance >= 0.9]], "dst": ids[right[chance >= 0.9]]})


def hashed() -> pa.Table:
    return likely(random(2).integers(-(2**63), 2**63 - 1, RECORDS))


def stamped() -> pa.Table:
    """Ids that start with their time, as Snowflake ids do. They come in bursts, with long gaps between."""
    rng = random(9)
    times = 2**38 + np.cumsum(np.minimum(rng.pareto(0.7, RECORDS), 1e9).astype(np.int64))
    return likely(rng.permutation(times << 22 | np.arange(RECORDS) % 2**22))


def edges() -> pa.Table:
    return csv.read_csv(sys.argv[3], csv.ReadOptions(column_names=["src", "dst"]), csv.ParseOptions(delimiter="\t"))


def weighted() -> pa.Table:
    table = edges()
    return table.append_column("weight", pa.array(random(3).random(len(table)).round(3)))


def tags() -> pa.Table:
    """300,000 items draw three of 200 tags each, by Zipf's law."""
    odds = 1 / np.arange(1, 201)
    items = np.repeat(np.arange(200, 300_200), 3)
    return pa.table({"item": items, "tag": random(4).choice(200, len(items), p=odds / odds.sum())})


def hubs(leaves: int) -> pa.Table:
    return pa.table({"leaf": np.repeat(np.arange(2, 2 + leaves), 2), "hub": np.tile([0, 1], leaves)})


def visits() -> pa.Table:
    """30,000 users visit about 27 of 40,000 places each, mostly in their own of 20 towns and by Zipf's law."""
    rng = random(6)
    users = np.repeat(np.arange(30_000), 10 + rng.geometric(1 / 17, 30_000))
    towns = np.where(rng.random(len(users)) < 0.9, users % 20, rng.integers(0, 20, len(users)))
    odds = 1 / np.arange(5, 2005) ** 0.7
    return pa.table({"user": users, "place": 2000 * towns + rng.choice(2000, len(users), p=odds / odds.sum())})


def dense() -> pa.Table:
    """Nine in ten of all edges among 2,000 nodes."""
    src, dst = np.nonzero(np.triu(random(5).random((2000, 2000)) < 0.9, 1))
    return pa.table({"src": src, "dst": dst})


def write_plain(table: pa.Table, path: str, delimiter: str, header: bool, codec: Optional[str] = None) -> None:
    with pa.output_stream(path, compression=codec) as file:
        if header:
            file.write((delimiter.join(table.column_names) + "\n").encode())
        csv.write_csv(table, file, csv.WriteOptions(include_header=False, delimiter=delimiter, quoting_style="none"))


def write_gzip(table: pa.Table, path: str) -> None:
    with gzip.open(path, "wb", compresslevel=1) as file:
        csv.write_csv(table, file, csv.WriteOptions(quoting_style="none"))


def write_lines(path: str, head: str, spell: Callable[[int, int, float], str]) -> None:
    with open(path, "w") as file:
        file.write(head)
        file.writelines(f"{spell(*row)}\n" for row in zip(*weighted().to_pydict().values()))


def write_json_lines(table: pa.Table, path: str) -> None:
    with open(path, "w") as file:
        for batch in table.to_batches(2**16):
            for row in batch.to_pylist():
                print(json.dumps(row, separators=(",", ":")), file=file)


def write_folder(table: pa.Table, path: str, rows: int) -> None:
    os.makedirs(path, exist_ok=True)
    for start in range(0, len(table), rows):
        parquet.write_table(table[start : start + rows], os.path.join(path, f"part-{start:09}.parquet"))


WRITERS: dict[str, Callable[[str], None]] = {
    "matches.csv": lambda path: write_plain(scored(), path, ",", header=True),
    "matches-tenth.csv": lambda path: write_plain(scored(RECORDS // 10), path, ",", header=True),
    "matches.parquet": lambda path: parquet.write_table(scored(), path),
    "matches.csv.zst": lambda path: write_plain(scored(), path, ",", header=True, codec="zstd"),
    "matches.jsonl": lambda path: write_json_lines(scored()[:RECORDS], path),
    "matches.parts": lambda path: write_folder(scored(), path, 5000),
    "matches.arrow": lambda path: feather.write_feather(scored(), path, compression="uncompressed"),
    "urls.csv": lambda path: write_plain(linked(), path, ",", header=True),
    "urls.csv.gz": lambda path: write_gzip(linked(), path),
    "urls.jsonl": lambda path: write_json_lines(linked()[:RECORDS], path),
    "urls.parquet": lambda path: parquet.write_table(linked(), path),
    "mails.csv": lambda path: write_plain(mailed(), path, ",", header=True),
    "stamps.parquet": lambda path: parquet.write_table(stamped(), path),
    "further.csv": lambda path: write_plain(described(), path, ",", header=True),
    "nested.jsonl": lambda path: write_json_lines(nested(), path),
    "sorted.parquet": lambda path: parquet.write_table(scored().sort_by("unique_id_l"), path),
    "zstd.parquet": lambda path: parquet.write_table(scored(), path, compression="zstd"),
    "gzip.parquet": lambda path: parquet.write_table(scored(), path, compression="gzip", compression_level=1),
    "matches.csv.gz": lambda path: write_gzip(scored(), path),
    "rows.parquet": lambda path: parquet.write_table(edges()[:20_000], path),
    "row-groups.parquet": lambda path: parquet.write_table(edges()[:20_000], path, row_group_size=1),
    "rows.parts": lambda path: write_folder(edges()[:20_000], path, 1),
    "web.int32": lambda path: np.column_stack(edges().columns).astype(np.int32).tofile(path),
    "records.parquet": lambda path: parquet.write_table(records(), path),
    "records.csv": lambda path: write_plain(records(), path, ",", header=True),
    "never-100k.parquet": lambda path: parquet.write_table(scored()[:100_000], path),
    "never-1M.parquet": lambda path: parquet.write_table(scored()[:1_000_000], path),
    "sources.parquet": lambda path: parquet.write_table(sourced(), path),
    "hashes.parquet": lambda path: parquet.write_table(hashed(), path, compression="zstd"),
    "web.parquet": lambda path: parquet.write_table(edges(), path),
    "one-group.parquet": lambda path: parquet.write_table(edges()[:25_000_000], path, row_group_size=25_000_000),
    "weighted.tsv": lambda path: write_plain(weighted(), path, "\t", header=False),
    "quoted.csv": lambda path: csv.write_csv(edges().rename_columns(["from", "to"]), path),
    "plain.csv": lambda path: write_lines(path, "src,dst,score\n", lambda a, b, w: f"{a},{b},{w}"),
    "percent.csv": lambda path: write_lines(path, "src,dst,score\n", lambda a, b, w: f"{a},{b},{w:.1%}"),
    "verdicts.csv": lambda path: write_lines(path, "src,dst,is_match\n", lambda a, b, w: f"{a},{b},{w >= 0.5}"),
    "escaped.csv": lambda path: write_lines(path, "src,dst,score,n\n", lambda a, b, w: f'{a},{b},{w},"5\\" disk"'),
    "framed.md": lambda path: write_lines(
        path, "| src | dst | score |\n|--|--|--|\n", lambda a, b, w: f"| {a:<6} | {b:<6} | {w:<5} |"
    ),
    "networkx.txt": lambda path: write_lines(path, "", lambda a, b, w: f"{a} {b} {{'weight': {w}}}"),
    "lz4.parquet": lambda path: parquet.write_table(edges(), path, compression="lz4"),
    "visits.parquet": lambda path: parquet.write_table(visits(), path),
    "tags.tsv": lambda path: write_plain(tags(), path, "\t", header=False),
    "hubs.tsv": lambda path: write_plain(hubs(100_000), path, "\t", header=False),
    "hubs-1M.tsv": lambda path: write_plain(hubs(1_000_000), path, "\t", header=False),
    "dense.tsv": lambda path: write_plain(dense(), path, "\t", header=False),
}

if __name__ == "__main__":
    WRITERS[sys.argv[1]](sys.argv[2])
