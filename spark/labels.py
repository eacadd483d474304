"""Connected components: from the engines' stars to the written labels."""

from __future__ import annotations

from pyspark.sql import Column
from pyspark.sql import functions as F

from engine import Engine, Tables
from rounds import labels_of


def tsv_field(ids: Column, quoted_ids: str) -> Column:
    quoted = F.concat(F.lit('"'), F.replace(ids, F.lit('"'), F.lit('""')), F.lit('"'))
    return F.when(ids.rlike(quoted_ids), quoted).otherwise(ids)


def write_labels(stars: Tables, engine: Engine, quoted_ids: str) -> None:
    """`quoted_ids` is a pattern for the ids that stand in quotes in TSV."""
    labels, path = labels_of(stars, engine), engine.workspace.result
    if engine.settings.output_format == "parquet":
        engine.typed_like_input(labels).toDF("node", "component").write.parquet(path)
    else:
        columns = [F.col("node"), F.col("root")]
        fields = [tsv_field(ids, quoted_ids) if stars.id_kind == "text" else ids.cast("string") for ids in columns]
        labels.select(F.concat_ws("\t", *fields)).write.text(path)
