"""What `ccf spark` asks of the job, and how the job answers a person."""

import json
import sys
from dataclasses import dataclass
from typing import Optional, Union


class Refusal(Exception):
    """A fault of the input or the request. Its text has the cause and the way out."""


@dataclass(frozen=True)
class Settings:
    input: str
    output: str
    output_format: str
    overwrite: bool
    partitions: Optional[int]
    finish_below: int
    memory: str
    quiet: bool
    read: dict[str, Union[str, bool]]
    """The flags that describe the input, named as in the library's ReadOptions."""
    executor_node: Optional[str]
    alias: str
    """The folder into which Spark unpacks the engine."""
    installed_node: str
    installed_root: str
    """Node and the package on the machine that submitted the job."""

    @staticmethod
    def parse(argument: str) -> "Settings":
        given = json.loads(argument)
        return Settings(
            input=given["input"],
            output=given["output"],
            output_format=given["outputFormat"],
            overwrite=given["overwrite"],
            partitions=given.get("partitions"),
            finish_below=given["finishBelow"],
            memory=given["memory"],
            quiet=given["quiet"],
            read=given["read"],
            executor_node=given.get("node"),
            alias=given["alias"],
            installed_node=given["installed"]["node"],
            installed_root=given["installed"]["root"],
        )

    def say(self, line: str) -> None:
        if not self.quiet:
            print(line, file=sys.stderr, flush=True)
