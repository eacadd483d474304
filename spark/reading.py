"""Reads and contracts the input. The kind of ids is decided once, from all rows."""

from dataclasses import dataclass
from urllib.parse import unquote

from pyspark.sql import Column, DataFrame, Row
from pyspark.sql import functions as F

from clean import clean_stars
from engine import Engine, partitions_of
from layout import Findings, detect_columns, detect_files, head_of
from rows import parquet_rows, text_rows
from settings import Refusal, Settings
from storage import Workspace, refuse_tables

PARQUET_START = b"PAR1\x15"
MARKS = ["NaN", "NULL", "null", "\\N"]
LONG = r"^-?(0|[1-9]\d{0,17})\z"
"""An integer in its usual spelling that fits a signed long."""
NUMBER = r"^[+-]?((0|[1-9]\d{0,19})(\.0+)?|\d(\.\d+)?[eE]\+?\d\d?)\z"
"""What may be an integer. The engine reads it, and refuses it if it is not."""

# The kinds of row, by what they say about the ids.
LONGS, NUMBERS, NA, TEXT, INVALID, FATAL = range(6)


@dataclass(frozen=True)
class Contracted:
    stars: DataFrame
    """The stars of each partition of the input, as `node` and `root`."""
    partitions: int
    id_type: str
    """`string` for text ids. They travel in hexadecimal, which keeps their order and needs no quotes."""


def judged(rows: DataFrame, settings: Settings) -> DataFrame:
    """Adds `kind` and, for an invalid row, `reason`."""
    a, b = F.col("a"), F.col("b")

    def has_mark(marks: list[str]) -> Column:
        found = (a.isin(marks) & ~F.col("a_quoted")) | (b.isin(marks) & ~F.col("b_quoted"))
        return found if settings.read.get("ids") != "text" else F.lit(False)

    both = F.concat(a, b)
    fatal = F.coalesce("fatal", F.when(both.contains("\ufffd") | both.contains("\0"), "is not UTF-8 text"))
    invalid = F.coalesce(
        "flaw",
        F.when(both.isNull() | (a == "") | (b == ""), "lacks an id").when(has_mark(MARKS), "has a missing value"),
    )
    is_number = [
        (ids.rlike(NUMBER) | ((ids == "NA") & ~F.col(quoted))) for ids, quoted in ((a, "a_quoted"), (b, "b_quoted"))
    ]
    kind = (
        F.when(fatal.isNotNull(), FATAL)
        .when(invalid.isNotNull(), INVALID)
        .when(a.rlike(LONG) & b.rlike(LONG), LONGS)
        .when(~(is_number[0] & is_number[1]), TEXT)
        .when(has_mark(["NA"]), NA)
        .otherwise(NUMBERS)
    )
    return rows.withColumns({"kind": kind, "reason": F.coalesce(fatal, invalid)})


def describe(group: Row, reason: str) -> str:
    return f"{unquote(group.file).removeprefix('file:')}: the row {group.shown[:80]!r} {group.reason or reason}"


def notices(groups: list[Row], found: Findings, text: bool, settings: Settings) -> list[str]:
    said = [notice for notice, if_text in found.notices.values() if text and if_text]
    if text and not found.text and "ids" not in settings.read:
        said += [describe(group, "makes all ids text.") for group in groups if group.kind == TEXT][:1]
    if text:
        said += [describe(group, "has NA, which was read as a name.") for group in groups if group.kind == NA][:1]
    if not found.layout.header and len({width for group in groups for width in (group.narrowest, group.widest)}) > 1:
        said.append("rows differ in length, and only two fields of each were read. Spark reads no adjacency lists.")
    return said


def checked_edges(rows: DataFrame, found: Findings, settings: Settings) -> tuple[DataFrame, str]:
    """The valid rows as two ids, and their type. A census of all rows comes first."""
    rows = judged(rows, settings)
    examples = [F.first(name).alias(name) for name in ("file", "shown", "reason")]
    widths = [F.min("width").alias("narrowest"), F.max("width").alias("widest")]
    census = rows.groupBy("comment", "kind").agg(F.count("*").alias("rows"), *examples, *widths).collect()

    comments = settings.read.get("comments") is not False
    plain_kinds = {group.kind for group in census if not (comments and group.comment)}
    text = settings.read.get("ids", "text" if found.text or TEXT in plain_kinds else "integer") == "text"
    if text and found.header_needs_integers:
        raise Refusal(f"{settings.input}: the ids are text, so the first row may be data. Say --header or --no-header.")
    comments = comments and not (text and found.layout.header)
    groups = [group for group in census if not (comments and group.comment)]
    valid = [LONGS, NUMBERS, NA, TEXT] if text else [LONGS, NUMBERS]

    for group in sorted(groups, key=lambda group: -group.kind):
        if group.kind in valid:
            continue
        problem = describe(group, "has a missing value" if group.kind == NA else "has an id that is not an integer")
        if group.kind == FATAL:
            raise Refusal(f"{problem}. On Spark, rows are single lines of UTF-8; Parquet has no such limit.")
        if not settings.read.get("skipInvalid"):
            raise Refusal(f"{problem}. Mend the row, or leave out all such rows with --skip-invalid.")
        settings.say(f"notice: {problem}. Skipped {group.rows:,} like it.")
    groups = [group for group in groups if group.kind in valid]
    for notice in notices(groups, found, text, settings):
        settings.say(f"notice: {notice}")
    for group in census:
        if comments and text and group.comment and group.kind == TEXT:
            settings.say(
                f"notice: {describe(group, 'counts as a comment')}. If such lines are edges, say --no-comments."
            )

    if comments:
        rows = rows.where(~F.col("comment"))
    if settings.read.get("skipInvalid"):
        rows = rows.where(F.col("kind").isin(valid))
    id_type = "string" if text else "decimal(20,0)" if any(group.kind == NUMBERS for group in groups) else "long"
    pairs = rows.select(F.hex("a"), F.hex("b")).toDF("a", "b") if text else rows.select("a", "b")
    return pairs, id_type


def contract_input(engine: Engine, workspace: Workspace) -> Contracted:
    settings = engine.settings
    refuse_tables(engine.spark, settings.input)
    reader = engine.spark.read.option("recursiveFileLookup", True)
    table = reader.text(settings.input)
    files = sorted(table.inputFiles())
    is_parquet = bool(files) and head_of(engine, files[0])[1].startswith(PARQUET_START)
    if is_parquet:
        table = reader.parquet(settings.input)
    found = detect_columns(engine, table.columns) if is_parquet else detect_files(engine, files)
    settings.say(f"read   {settings.input}: {found.description or 'no rows'}")
    for notice, if_text in found.notices.values():
        if not if_text:
            settings.say(f"notice: {notice}")

    partitions = settings.partitions or partitions_of(table)
    stars = None if is_parquet else clean_stars(table, found, engine, workspace)
    if stars is not None:
        return Contracted(stars, partitions, "long")
    pairs, id_type = checked_edges((parquet_rows if is_parquet else text_rows)(table, found), found, settings)
    return Contracted(workspace.save(engine.contract(engine.spread(pairs), id_type), "stars"), partitions, id_type)
