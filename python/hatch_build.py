"""Puts the built engine, and the packages that it loads, into the wheel."""

from __future__ import annotations

import json
import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ENGINE = "ccf_graph/engine"
# The command line has yargs and apache-arrow within it, and runs without the optional packages, which are native.
LOADED = ":root > .prod:not(#yargs):not(#apache-arrow)"
PACKAGES = f"{LOADED}, {LOADED} *:not(.optional)"
UNUSED = {"bench", "library", "modules"}


class EngineHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # A source distribution has the engine already.
        if Path(self.root, ENGINE).exists():
            return
        checkout = Path(self.root).parent
        npm = shutil.which("npm")
        if npm is None:
            raise RuntimeError("Building ccf_graph needs npm, which comes with Node 20.19 or later.")
        if not (checkout / "dist/cli/main.cjs").exists():
            subprocess.run([npm, "ci"], cwd=checkout, check=True)
        packages = json.loads(subprocess.check_output([npm, "query", PACKAGES], cwd=checkout))
        places = {package["location"].split("/node_modules/")[0] for package in packages}
        places |= {f"dist/{path.name}" for path in (checkout / "dist").iterdir() if path.name not in UNUSED}
        for place in sorted({*places, "package.json"}):
            build_data["force_include"][str(checkout / place)] = f"{ENGINE}/{place}"
