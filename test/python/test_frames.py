"""The Python package, as it is installed, with the frames of pandas, Polars, PyArrow and DuckDB."""

import os
import signal
import subprocess
import sys
import tempfile
import time

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import ccf_graph as ccf

IDS = {
    "int32": pa.array([1, 2, 3, 4], pa.int32()),
    "uint8": pa.array([1, 2, 3, 255], pa.uint8()),
    "uint64": pa.array([1, 2, 2**53 + 1, 2**64 - 1], pa.uint64()),
    "digits": pa.array(["1", "2", "3", "4"]),
    "string": pa.array(["a", "b", "c, and more than twelve bytes", "ä"]),
    "category": pa.array(["a", "b", "c", "d"]).dictionary_encode(),
}
KINDS = {"pandas": pa.Table.to_pandas, "polars": pl.from_arrow, "pyarrow": pa.table, "duckdb": duckdb.from_arrow}

pytestmark = pytest.mark.filterwarnings("error::ccf_graph.CcfWarning")


@pytest.fixture(autouse=True)
def no_file_is_left(tmp_path, monkeypatch):
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    yield
    assert list((tmp_path / "temporary").iterdir()) == []


def pairs_of(ids):
    return pa.table({"id_l": ids.take([1, 2, 2]), "id_r": ids.take([0, 3, 1]), "score": [0.9, 0.95, 0.1]})


def type_of(frame, name):
    if isinstance(frame, (pd.DataFrame, pl.DataFrame)):
        return frame[name].dtype
    return pa.table(frame).schema.field(name).type


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("ids", IDS)
def test_labels_have_the_kind_of_the_frame_and_the_type_of_its_ids(kind, ids):
    pairs = KINDS[kind](pairs_of(IDS[ids]))
    labels = ccf.components(pairs, min_weight=0.5)
    assert isinstance(labels, pa.Table if kind == "duckdb" else type(pairs))
    assert type_of(labels, "node") == type_of(labels, "component") == type_of(pairs, "id_l")
    assert pa.table(labels)["component"].to_pylist() == IDS[ids].take([0, 0, 2, 2]).to_pylist()


@pytest.mark.parametrize("kind", KINDS)
def test_an_empty_frame_has_no_labels_and_a_null_stops_the_run(kind):
    empty = KINDS[kind](pairs_of(IDS["string"]).slice(0, 0))
    assert pa.table(ccf.cluster(empty)).column_names == ["node", "cluster"]
    holed = KINDS[kind](pa.table({"source": [1, 2], "target": [2, None]}))
    with pytest.raises(ccf.CcfError, match="^table:2: .*--missing-ok") as failure:
        ccf.components(holed)
    assert failure.value.code == "input"
    assert pa.table(ccf.components(holed, missing_ok=True))["component"].to_pylist() == [1, 1]


@pytest.mark.parametrize("index", [None, pd.Index(list("wxyz")), pd.RangeIndex(10, 14, name="row")])
def test_records_of_pandas_come_back_with_their_index(index):
    records = pd.DataFrame(
        {
            "id": [4, 3, 2, 1],
            "seen": pd.date_range("2024", periods=4, tz="Europe/Oslo"),
            "kind": pd.Categorical(["a", "b", "a", "b"]),
        },
        index=index,
    )
    options = {"nodes": records, "min_weight": 0.5}
    pairs = pairs_of(pa.array([1, 2, 3, 4]))
    people = ccf.cluster(pairs.to_pandas(), annotate="person", **options)
    pd.testing.assert_frame_equal(people, records.assign(person=[3, 3, 1, 1]))
    kept = ccf.cluster(pairs, unique=True, prefer=["kind", "min:seen"], **options)
    pd.testing.assert_frame_equal(kept, records.iloc[[1, 3]], check_index_type=False)


def test_records_of_polars_keep_their_types_and_several_tables_come_back_by_name():
    records = pl.DataFrame(
        {
            "unique_id": [1, 2],
            "tags": [["a", "longer than twelve bytes"], None],
            "kind": pl.Series(["x", "y"], dtype=pl.Enum(["y", "x"])),
        }
    )
    pairs = pl.DataFrame(
        {"source_dataset_l": "crm", "unique_id_l": [1], "source_dataset_r": "shop", "unique_id_r": [2]}
    )
    linked = ccf.cluster(pairs, nodes={"crm": records, "shop": records}, annotate="person")
    assert linked["shop"].equals(records.with_columns(person=pl.Series(["shop:1", "crm:1"])))
    assert linked["crm"].drop("person").schema == records.schema


def test_users_and_items_each_keep_their_type():
    films = pl.Enum(["Up", "Heat", "Jaws"])
    seen = pl.DataFrame(
        {"user": [1, 1, 2, 2], "film": ["Up", "Heat", "Heat", "Jaws"]}, {"user": pl.UInt16, "film": films}
    )
    found = ccf.links(seen, recommend=True, for_=[1], candidates=seen["film"])
    assert found.select("node", "candidate").equals(pl.DataFrame({"node": [1], "candidate": ["Jaws"]}))
    assert found.dtypes == [pl.UInt16, films, pl.Float64]


def test_paths_summaries_lists_and_notices(tmp_path):
    edges = tmp_path / "edges.csv"
    edges.write_text("from,to,score\n1,2,0.9\n2,3,0.5\n")
    assert ccf.components(edges, thresholds=[0.9, 0.5]).column_names == ["node", "component_0.9", "component_0.5"]
    assert ccf.path(str(edges), from_=1, to=3)["target"].to_pylist() == [2, 3]
    assert ccf.stats(edges, min_weight=0.8)["largest"] == 2
    table, summary = ccf.run("components", edges, output=tmp_path / "labels.csv")
    assert (table, summary["components"], (tmp_path / "labels.csv").exists()) == (None, 1, True)
    with pytest.warns(ccf.CcfWarning, match='"9"'):
        ccf.links(edges, for_=9)
    with pytest.raises(ccf.CcfError, match="min-wieght") as failure:
        ccf.components(edges, min_wieght=1)
    assert failure.value.code == "usage"


def test_without_node_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(ccf.CcfError, match="nodejs.org"):
        ccf.stats(pairs_of(IDS["int32"]))


def test_an_interrupt_ends_the_engine_and_leaves_no_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    code = "import ccf_graph, pyarrow; ccf_graph.components(pyarrow.table({'a': [1], 'b': [2]}), 'pipe')"
    env = {**os.environ, "TMPDIR": str(tmp_path / "temporary")}
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, env=env, stderr=subprocess.PIPE) as program:
        pipe = os.open(tmp_path / "pipe", os.O_WRONLY)
        time.sleep(0.2)
        program.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in program.communicate(timeout=60)[1]
    with pytest.raises(BrokenPipeError):
        os.write(pipe, b"1,2\n")


def test_edges_in_several_parts_give_one_answer_and_name_a_bad_row():
    rows = 1_000_002
    pairs = pl.DataFrame({"source": range(rows), "target": range(1, rows + 1)})
    labels = ccf.components(pairs)
    assert (len(labels), labels["component"].max()) == (rows + 1, 0)
    pairs[rows - 1, "target"] = None
    with pytest.raises(ccf.CcfError, match=r"after-row-0001000000\.arrow\D+2\b"):
        ccf.components(pairs)
