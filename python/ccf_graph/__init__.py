"""Connected components, clusters of records and missing links, for data frames and files.

Each function runs the command of its name, such as `ccf components`. A flag is a keyword: `--min-weight 0.9` is
`min_weight=0.9`, `--no-header` is `header=False`, `--for 7` is `for_=7`, and several values are a list.

A table is a path, or anything with `__arrow_c_stream__`. A pandas or Polars frame gives one of its kind, and all else
a PyArrow table. A failure is a `CcfError`, and a notice is a `CcfWarning`.
"""

from __future__ import annotations

import json
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from ._engine import CcfError, CcfWarning, run_engine
from ._frames import Exchange, Table

__all__ = ["CcfError", "CcfWarning", "Result", "Table", "cluster", "components", "links", "path", "run", "stats"]


class Result(NamedTuple):
    """The rows of a command, unless it has none or has written them to `output`; and what `--json` prints."""

    table: Any
    summary: dict[str, Any]


def _flags(name: str, value: object, exchange: Exchange) -> list[str]:
    flag = name.rstrip("_").replace("_", "-")
    if value is None:
        return []
    if isinstance(value, bool):
        return [f"--{flag}" if value else f"--no-{flag}"]
    if isinstance(value, dict):
        return [f"--{flag}={key}={exchange.argument(item, str(key))}" for key, item in value.items()]
    items = value if isinstance(value, (list, tuple, set, range)) else [value]
    return [f"--{flag}={exchange.argument(item, flag)}" for item in items]


def _call(command: str, tables: tuple[Table, ...], options: dict[str, object], has_summary: bool = False) -> Result:
    with tempfile.TemporaryDirectory(prefix="ccf-") as folder:
        exchange = Exchange(Path(folder), keeps_index=bool(options.get("unique")))
        paths = [exchange.argument(table, "table", are_edges="keys" not in options) for table in tables]
        flags = [flag for name, value in options.items() for flag in _flags(name, value, exchange)]
        has_rows = command != "stats" and options.get("output") is None
        if has_rows:
            flags += ["--output-format=arrow", f"--output={exchange.output}"]
        printed, ids = run_engine([command, *flags, *(["--json"] if has_summary else []), "--", *paths], folder)
        return Result(exchange.result(ids) if has_rows else None, json.loads(printed) if has_summary else {})


def run(command: str, *tables: Table, **options: object) -> Result:
    """Runs any of the commands, and gives its summary too: `run("cluster", pairs, truth=known).summary["quality"]`."""
    return _call(command, tables, options, has_summary=True)


def components(*tables: Table, **options: object) -> Any:
    """Gives each `node` its `component`, which is the smallest id in it: `components(pairs, min_weight=0.9)`."""
    return _call("components", tables, options).table


def cluster(*tables: Table, **options: object) -> Any:
    """Gives each `node` its `cluster`, or the records back: `cluster(pairs, nodes=records, annotate="person")`.

    Several tables of records, as in `nodes={"crm": crm, "shop": shop}`, come back as a dictionary.
    """
    return _call("cluster", tables, options).table


def links(*tables: Table, **options: object) -> Any:
    """Finds the most likely missing links, or items for each user: `links(ratings, recommend=True, top=10)`."""
    return _call("links", tables, options).table


def path(*tables: Table, **options: object) -> Any:
    """Gives the chain of edges that joins two nodes: `path(pairs, from_=17, to=42)`."""
    return _call("path", tables, options).table


def stats(*tables: Table, **options: object) -> dict[str, Any]:
    """Counts what is in a graph: `stats(pairs, min_weight=0.8)["largest"]`."""
    return run("stats", *tables, **options).summary
