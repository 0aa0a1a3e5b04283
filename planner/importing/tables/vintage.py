"""How old a file may be. What format 1 passed over must not change an old file's plan."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum, auto
from typing import Any

from planner.scenario import SETTINGS


class Vintage(Enum):
    FIRST = auto()  # it says that it is of format 1
    UNSTATED = auto()
    CURRENT = auto()  # its settings are ones that format 1 refused

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Vintage:
        version = settings.get("format_version")
        is_stated = isinstance(version, int | float) and version >= 1
        has_newer = any(SETTINGS[name].since > 1 for name in settings.keys() & SETTINGS.keys())
        if has_newer or (is_stated and version != 1):
            return cls.CURRENT
        return cls.FIRST if is_stated else cls.UNSTATED

    def reads(self, written: str, name: str) -> bool:
        """Whether a header or a sheet's name surely means the later column or table `name`."""
        return self is Vintage.CURRENT or (self is Vintage.UNSTATED and written == name)
