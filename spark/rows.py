"""Delimited text and Parquet as rows of two ids, in Spark's own expressions.

Both give the columns `a` and `b`, each id as text, and for each a flag that it was quoted, and so is no
missing-value mark. `flaw` says why a row is invalid and `fatal` why it cannot even be skipped.
"""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

from layout import Findings
from settings import Refusal

LARGEST_EXACT_DOUBLE = 2**53 - 1
NO_REASON = "CAST(NULL AS STRING)"


def text_rows(lines: DataFrame, found: Findings) -> DataFrame:
    """Comment lines are kept, and flagged: whether they are rows depends on the kind of ids."""
    layout = found.layout
    spaced = layout.delimiter == " "
    padding = " " if layout.delimiter == "\t" else " \t"
    stop = r" \t" if spaced else f"\\x{ord(layout.delimiter):02x}"
    pad = "" if spaced else f"[{padding}]*+"
    separator = f"[{stop}]+" if spaced else stop
    field = f'{pad}"(?:[^"]++|"")*+"{pad}|(?!{pad}")[^{stop}]*+'

    line = F.btrim(F.col("value"), F.lit(padding))
    has_quotes = line.contains('"')
    quoted_fields = F.regexp_extract_all(F.concat(F.lit(layout.delimiter), line), F.lit(f"{separator}({field})"))
    rows = lines.where(~F.col("value").isin(sorted(found.above))).select(
        F.col("value").alias("shown"),
        F.col("_metadata.file_path").alias("file"),
        F.when(has_quotes, quoted_fields).otherwise(F.split(line, separator)).alias("fields"),
        (line.startswith("#") | line.startswith("%")).alias("comment"),
        (F.btrim(line, F.lit(padding + layout.delimiter)) == "").alias("blank"),
        F.when(
            has_quotes & ~line.rlike(f"^(?:{field})(?:{separator}(?:{field}))*+\\z"),
            "has unbalanced quotes, or a line break inside quotes",
        )
        .when(line.startswith("\ufeff"), "starts with a byte-order mark")
        .alias("fatal"),
    )

    def id_columns(name: str, column: int) -> list[Column]:
        raw = F.btrim(F.get("fields", column), F.lit(padding))
        quoted = raw.startswith('"')
        bare = F.replace(raw.substr(F.lit(2), F.length(raw) - 2), F.lit('""'), F.lit('"'))
        return [F.when(quoted, bare).otherwise(raw).alias(name), quoted.alias(f"{name}_quoted")]

    flaw = F.expr(NO_REASON)
    if layout.header:
        surplus = F.btrim(F.array_join(F.slice("fields", len(layout.header) + 1, F.size("fields")), ""))
        flaw = F.when((F.size("fields") > len(layout.header)) & (surplus != ""), "has more fields than the header")
    ids = [*id_columns("a", layout.source), *id_columns("b", layout.target)]
    others = [flaw.alias("flaw"), F.size("fields").alias("width")]
    return rows.where(~F.col("blank")).select("shown", "file", "comment", "fatal", *ids, *others)


def parquet_rows(table: DataFrame, found: Findings) -> DataFrame:
    def id_column(index: int) -> Column:
        field = table.schema[index]
        values = F.col("`" + field.name.replace("`", "``") + "`")
        kind = field.dataType
        if isinstance(kind, T.DoubleType):
            exact = (F.abs(values) <= LARGEST_EXACT_DOUBLE) & (values == F.rint(values))
            return F.when(exact, values.cast("long").cast("string"))
        if isinstance(kind, (T.IntegralType, T.StringType)) or (isinstance(kind, T.DecimalType) and kind.scale == 0):
            return values.cast("string")
        raise Refusal(
            f'the column "{field.name}" holds {kind.simpleString()}. '
            "Choose columns of integers or strings with --source and --target."
        )

    a, b = id_column(found.layout.source), id_column(found.layout.target)
    return table.select(
        F.concat_ws(", ", F.coalesce(a, F.lit("null")), F.coalesce(b, F.lit("null"))).alias("shown"),
        F.col("_metadata.file_path").alias("file"),
        F.lit(False).alias("comment"),
        F.expr(NO_REASON).alias("fatal"),
        a.alias("a"),
        F.lit(True).alias("a_quoted"),
        b.alias("b"),
        F.lit(True).alias("b_quoted"),
        F.expr(NO_REASON).alias("flaw"),
        F.lit(2).alias("width"),
    )
