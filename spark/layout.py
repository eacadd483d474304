"""Decides the one layout of all input files, from the first bytes of each."""

import base64
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Optional
from urllib.parse import unquote

from engine import Engine
from settings import Refusal
from storage import read_head

HEAD_BYTES = 1 << 16
FILES_AT_A_TIME = 256
READING_THREADS = 16


@dataclass(frozen=True)
class Layout:
    delimiter: str
    source: int
    target: int
    header: Optional[list[str]]


@dataclass
class Findings:
    layout: Layout
    description: str
    width: int
    """The number of fields in a usual row."""
    above: set[str] = field(default_factory=set)
    """The lines above the rows: titles and headers."""
    text: bool = False
    header_needs_integers: bool = False
    notices: dict[str, tuple[str, bool]] = field(default_factory=dict)
    """By kind, with whether each holds only for text ids."""


def head_of(engine: Engine, uri: str) -> tuple[str, bytes]:
    """A file's name and its first whole lines."""
    name = unquote(uri)
    head = read_head(engine.spark, name, HEAD_BYTES)
    end = max(head.rfind(b"\n"), head.rfind(b"\r")) + 1
    return name.removeprefix("file://"), head[:end] if len(head) == HEAD_BYTES and end > 0 else head


def detect(engine: Engine, heads: list[tuple[str, bytes]], options: object, found: Optional[Findings]) -> Findings:
    """Adds what these heads show to the findings so far."""
    questions = "".join(
        json.dumps({"name": name, "head": base64.b64encode(head).decode()}) + "\n" for name, head in heads
    )
    for (name, _), line in zip(heads, engine.probe(questions, options).split("\n")):
        answer = json.loads(line)
        if "error" in answer:
            raise Refusal(answer["error"])
        layout = Layout(**answer["layout"])
        if found is None or not found.description:
            above = found.above if found else set()
            found = Findings(layout, answer["description"] if answer["hasRows"] else "", answer["width"], above)
        elif answer["hasRows"] and layout != found.layout:
            raise Refusal(
                f"{name} has another separator, header or id column than the files before it. On Spark all files "
                "need one layout: name it with flags, or run a job for each kind and one more on their results."
            )
        found.above.update(answer["above"])
        found.text |= answer["text"]
        found.header_needs_integers |= answer["headerNeedsIntegers"]
        for notice in answer["notices"]:
            found.notices.setdefault(notice["kind"], (f"{name}: {notice['text']}", notice.get("ifText", False)))
    assert found is not None, "there is at least one head"
    return found


def detect_files(engine: Engine, files: list[str]) -> Findings:
    found = None
    with ThreadPoolExecutor(READING_THREADS) as pool:
        for start in range(0, len(files), FILES_AT_A_TIME):
            heads = list(pool.map(lambda uri: head_of(engine, uri), files[start : start + FILES_AT_A_TIME]))
            found = detect(engine, heads, engine.settings.read, found)
    return found or detect(engine, [("", b"")], {}, None)


def detect_columns(engine: Engine, names: list[str]) -> Findings:
    """Chooses among the columns of Parquet, as if their names were a header."""
    header = ",".join('"' + name.replace('"', '""') + '"' for name in names)
    options = {**engine.settings.read, "header": True, "delimiter": ","}
    found = detect(engine, [(engine.settings.input, f"{header}\n".encode())], options, None)
    found.description = f'Parquet, ids in "{names[found.layout.source]}" and "{names[found.layout.target]}"'
    return found
