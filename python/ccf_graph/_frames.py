"""Hands frames to the engine as Arrow files, and makes frames of its answer."""

from __future__ import annotations

import contextlib
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple, Protocol, Union

import pyarrow as pa

from ._engine import CcfError

BATCH_ROWS = 2**16
PART_ROWS = 10**6


class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


Table = Union[str, "os.PathLike[str]", ArrowStream]


class Given(NamedTuple):
    frame: Any
    schema: pa.Schema


def _is_frame_of(library: str, value: object) -> bool:
    return library in sys.modules and isinstance(value, sys.modules[library].DataFrame)


def _without_views(field: pa.Field) -> pa.Field:
    """A slice of string views would be written with the text of all its column."""
    kind = field.type
    if pa.types.is_struct(kind):
        return field.with_type(pa.struct([_without_views(part) for part in kind]))
    if pa.types.is_list(kind) or pa.types.is_large_list(kind):
        return field.with_type(
            (pa.list_ if pa.types.is_list(kind) else pa.large_list)(_without_views(kind.value_field))
        )
    return field.with_type({pa.string_view(): pa.large_string(), pa.binary_view(): pa.large_binary()}.get(kind, kind))


def _table_of(frame: Any, keeps_index: bool) -> pa.Table:
    if _is_frame_of("pandas", frame):
        return pa.Table.from_pandas(frame, preserve_index=keeps_index or None)
    if _is_frame_of("polars", frame):
        # Its stream would first copy all chunks into one.
        return frame.to_arrow(compat_level=sys.modules["polars"].CompatLevel.newest())
    if type(frame).__name__ in ("Series", "ChunkedArray"):
        return pa.table({str(getattr(frame, "name", None) or "id"): pa.chunked_array(frame)})
    return pa.table(frame)


def _save(table: pa.Table, path: Path) -> None:
    schema = pa.schema([_without_views(field) for field in table.schema], table.schema.metadata)
    with pa.OSFile(str(path), "wb") as file, pa.ipc.new_file(file, schema) as writer:
        for batch in table.unify_dictionaries().to_batches(BATCH_ROWS):
            writer.write_batch(batch if batch.schema == schema else batch.cast(schema))


def _save_parts(table: pa.Table, folder: Path) -> None:
    """Only one thread at a time can add to a file."""
    folder.mkdir()
    parts = {f"after-row-{row:010}.arrow": table.slice(row, PART_ROWS) for row in range(0, len(table), PART_ROWS)}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(lambda name: _save(parts[name], folder / name), parts))


def _cast(table: pa.Table, name: str, kind: pa.DataType) -> pa.Table:
    """A column that does not fit the type, such as one of made-up names, stays as it is."""
    place = table.column_names.index(name)
    with contextlib.suppress(pa.ArrowException):
        column = table.column(place)
        if pa.types.is_dictionary(kind) and column.type != kind:
            column = column.cast(kind.value_type).combine_chunks().dictionary_encode()
        return table.set_column(place, table.field(place).with_type(kind), column.cast(kind))
    return table


def _to_polars(table: pa.Table, id_fields: dict[str, pa.Field]) -> Any:
    polars = sys.modules["polars"]
    frame = polars.from_arrow(table, rechunk=False)
    for name, field in id_fields.items():
        with contextlib.suppress(polars.exceptions.PolarsError):
            frame = frame.cast({name: polars.Schema(pa.schema([field]))[field.name]})
    return frame


def _to_pandas(table: pa.Table, id_types: dict[str, Any]) -> Any:
    frame = table.to_pandas()
    for name, kind in id_types.items():
        column = frame[name]
        # pandas would make a null of an id that is no category, and cut an integer that does not fit.
        if hasattr(kind, "categories"):
            frame[name] = column.astype(kind if column.dropna().isin(kind.categories).all() else "category")
        elif column.dtype != kind:
            with contextlib.suppress(TypeError, ValueError):
                converted = column.astype(kind)
                frame[name] = converted if (converted.astype(column.dtype) == column).all() else column
    return frame


def _load(path: Path, given: list[Given], ids: list[str]) -> Any:
    """Records that come back are like their own frame, and all other rows like the first."""
    # Windows cannot remove a file that is mapped.
    with (pa.OSFile if os.name == "nt" else pa.memory_map)(str(path)) as file:
        table = pa.ipc.open_file(file).read_all()
    names = table.column_names
    ends = {field.name: (field.metadata or {}).get(b"ccf:ids") for field in table.schema}
    records = next((one for one in given if one.schema.names in (names, names[:-1]) and not ends[names[0]]), None)
    like, schema = records or next(iter(given), Given(None, None))
    kept = records.schema.names if records else []
    origins = {
        name: ids[-1 if end == b"target" else 0] for name, end in ends.items() if end and ids and name not in kept
    }
    fields = {
        name: one.schema.field(origin)
        for one in reversed(given)
        for name, origin in origins.items()
        if origin in one.schema.names
    }
    if _is_frame_of("polars", like):
        return _to_polars(table, fields)
    if _is_frame_of("pandas", like):
        frames = [one.frame for one in reversed(given) if _is_frame_of("pandas", one.frame)]
        types = {str(name): kind for frame in frames for name, kind in frame.dtypes.items()}
        return _to_pandas(table, {name: types[origin] for name, origin in origins.items() if origin in types})
    for name, field in {**{name: schema.field(name) for name in kept}, **fields}.items():
        table = _cast(table, name, field.type)
    return table


class Exchange:
    """The files of one call. With `keeps_index`, the index of a pandas frame is stored, so that rows can be dropped."""

    def __init__(self, folder: Path, keeps_index: bool) -> None:
        self.output = folder / "result"
        self._folder = folder
        self._keeps_index = keeps_index
        self._given: dict[str, Given] = {}

    def argument(self, value: Any, name: str, are_edges: bool = False) -> str:
        """What the command line takes for a value. A frame is saved under this name, and many edges in parts."""
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        if not hasattr(value, "__arrow_c_stream__"):
            if hasattr(value, "collect") or (hasattr(value, "__iter__") and not isinstance(value, str)):
                raise CcfError(f"A {type(value).__name__} is no path and has no __arrow_c_stream__.", "usage")
            return str(value)
        name = name if name not in self._given else f"{name}-{len(self._given) + 1}"
        try:
            table = _table_of(value, self._keeps_index)
            # The metadata of pandas may describe an index, which would not fit a part.
            is_parted = are_edges and len(table) > PART_ROWS and not table.schema.metadata
            (_save_parts if is_parted else _save)(table, self._folder / name)
        except (pa.ArrowException, ValueError) as error:
            raise CcfError(f"{name}: cannot be made an Arrow table: {error}", "input") from error
        self._given[name] = Given(value, table.schema)
        return str(self._folder / name)

    def result(self, ids: list[str]) -> Any:
        """The output as a frame, or a folder of them as a dictionary. `ids` are the input's columns of ids."""
        if not self.output.is_dir():
            return _load(self.output, list(self._given.values()), ids)
        paths = [self.output / name for name in self._given]
        return {path.name: _load(path, [self._given[path.name]], ids) for path in paths if path.exists()}
