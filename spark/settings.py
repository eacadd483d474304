"""What `ccf spark` asks of the job, and how the job answers it. src/spark/submit.ts is the other end."""

from __future__ import annotations

import base64
import json
from dataclasses import dataclass
from typing import Any


class Refusal(Exception):
    """A fault of the input or the request. Its text has the cause and the way out."""


def tell(event: str, **facts: object) -> None:
    """The command line picks these lines out of Spark's log, and puts them into words."""
    print(f"\nccf-event {json.dumps({'event': event, **facts})}", flush=True)


@dataclass(frozen=True)
class Settings:
    input: str
    output: str
    output_format: str
    overwrite: bool
    partitions: int | None
    finish_below: int | None
    memory: int
    read: dict[str, Any]
    """The flags that describe the input, named as in the library's ReadOptions."""
    quoted_ids: str
    """A pattern for the ids that stand in quotes in TSV."""
    listed_values: int
    """How many of the most shared values the summary names."""
    executor_node: str | None
    alias: str
    """The folder into which Spark unpacks the engine."""
    installed_node: str
    installed_root: str
    """Node and the package on the machine that submitted the job."""

    @staticmethod
    def parse(argument: str) -> Settings:
        """It is JSON in base64, because YARN deletes `}}` from arguments (SPARK-17814)."""
        given = json.loads(base64.urlsafe_b64decode(argument + "=" * (-len(argument) % 4)))
        return Settings(
            input=given["input"],
            output=given["output"],
            output_format=given["outputFormat"],
            overwrite=given["overwrite"],
            partitions=given.get("partitions"),
            finish_below=given.get("finishBelow"),
            memory=given["memory"],
            read=given["read"],
            quoted_ids=given["quotedIds"],
            listed_values=given["listedValues"],
            executor_node=given.get("node"),
            alias=given["alias"],
            installed_node=given["installed"]["node"],
            installed_root=given["installed"]["root"],
        )
