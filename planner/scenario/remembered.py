"""What is kept with a scenario's tables and changes no plan: its country, how its files are read.

It is one more table, with a JSON value for each name. A `Scenario` passes over it.
"""

from __future__ import annotations

import json
from contextlib import suppress
from typing import Any

import pandas as pd

from planner.scenario.schema import Tables

REMEMBERED = "remembered"
HEADERS = ("about", "remembered_value")
COUNTRY, PER_DOLLAR = "country", "currency per US dollar"


def remembered(tables: Tables) -> dict[str, Any]:
    """Oldest first. A value that was damaged in a spreadsheet is forgotten."""
    found = {}
    for row in tables[REMEMBERED].to_numpy() if REMEMBERED in tables else ():
        with suppress(IndexError, ValueError, RecursionError):
            found[str(row[0])] = json.loads(str(row[1]))
    return found


def remembering(tables: Tables, values: dict[str, Any]) -> Tables:
    """The tables with these values too. None forgets one."""
    earlier = {about: value for about, value in remembered(tables).items() if about not in values}
    rows = [
        (about, json.dumps(value, ensure_ascii=False))
        for about, value in (earlier | values).items()
        if value is not None
    ]
    return tables | {REMEMBERED: pd.DataFrame(rows, columns=list(HEADERS), dtype=object)}
