"""Read the files that people bring: workbooks, and folders or zips of CSVs."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

import pandas as pd

from planner.scenario import TABLES, Problem, Scenario, ScenarioError


def load(path: str | PathLike[str]) -> Scenario:
    path = Path(path)
    if path.is_dir():
        tables = {
            file.stem: pd.read_csv(file, dtype=object, keep_default_na=False)
            for file in path.glob("*.csv")
        }
    else:
        tables = pd.read_excel(path, sheet_name=None, dtype=object, keep_default_na=False)
    return Scenario({name: frame for name, frame in tables.items() if name in TABLES})


def check(path: str | PathLike[str]) -> list[Problem]:
    try:
        return list(load(path).warnings)
    except ScenarioError as error:
        return list(error.problems)
