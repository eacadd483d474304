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
    product: str
    """What the engines make of the input: one of those in products.ts."""
    links: dict[str, Any] | None
    """For link prediction: its options, and the names of the `columns`."""
    executor_node: str | None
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
            product=given["product"],
            links=given.get("links"),
            executor_node=given.get("node"),
            installed_node=given["installed"]["node"],
            installed_root=given["installed"]["root"],
        )
