"""The fast path: rows of plain integers go to the engine as they are, in one pass, with no census before it."""

from typing import Optional

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from engine import Engine
from layout import Findings
from storage import Workspace

PLAIN_INTEGER = r"(?:0|-?[1-9][0-9]{0,17}+)"
NOT_CLEAN = -(2**63)
"""No plain integer. Any other row is replaced with a loop on this id, which then shows up in the stars."""


def clean_stars(lines: DataFrame, found: Findings, engine: Engine, workspace: Workspace) -> Optional[DataFrame]:
    """The stars of each partition, or nothing if some row needs the general path."""
    layout, read = found.layout, engine.settings.read
    ids = (layout.source, layout.target)
    if found.text or found.width <= max(ids) or layout.delimiter == "-":
        return None
    separator = f"\\x{ord(layout.delimiter):02x}"
    other = rf'[^\s"#%\ufeff{separator}][^\t"{separator}]*+'
    row = separator.join(PLAIN_INTEGER if column in ids else other for column in range(found.width))
    ignorable = r"^\s*+\z" if read.get("comments") is False else r"^\s*+([#%]|\z)"

    line = F.col("value")
    kept = (
        F.when(line.isin(sorted(found.above)), "")
        .when(line.rlike(rf"^{row}\z"), line)
        .when(line.rlike(ignorable), "")
        .otherwise(layout.delimiter.join([str(NOT_CLEAN)] * found.width))
    )
    flags = [f"--delimiter={layout.delimiter}", "--source", str(ids[0] + 1), "--target", str(ids[1] + 1)]
    stars = engine.contract_lines(engine.spread(lines.select(kept)), "long", flags)
    stars = workspace.save(stars, "clean-stars")
    return stars if stars.where(F.col("node") == NOT_CLEAN).isEmpty() else None
