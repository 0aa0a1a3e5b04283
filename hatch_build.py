"""Compile the catalogues into the wheel."""

from __future__ import annotations

import runpy
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileCatalogues(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":  # it reads the sources, so that a correction shows at once
            return
        catalogues = runpy.run_path(f"{self.root}/planner/text/catalogues.py")
        for source in catalogues["FOLDER"].glob("*.po"):
            target = Path(self._scratch.name, source.with_suffix(".mo").name)
            target.write_bytes(catalogues["compiled"](source))
            build_data["force_include"][str(target)] = f"planner/text/locales/{target.name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
