"""Read and change the settings of tables that may not be valid yet."""

from __future__ import annotations

from typing import Any

import pandas as pd

from planner.scenario.cells import as_text, is_blank
from planner.scenario.schema import Tables


def settings_of(tables: Tables) -> dict[str, Any]:
    rows = tables["settings"].to_dict("records")
    return {
        as_text(row["setting"]).casefold(): row.get("value")
        for row in rows
        if not is_blank(row.get("setting"))
    }


def is_tours(tables: Tables) -> bool:
    return as_text(settings_of(tables).get("delivery")).casefold() == "tours"


def with_settings(tables: Tables, **changes: Any) -> Tables:
    rows = list((settings_of(tables) | changes).items())
    return tables | {"settings": pd.DataFrame(rows, columns=["setting", "value"], dtype=object)}
