"""Read the files that people bring: workbooks, and folders or zips of CSVs.

A file is opened into sheets (`sources`), and each sheet is given its table (`assigning`). The table
is found on it (`layout`), its columns are matched (`columns`) and its cells are read (`records`,
`shapes`, `values`). `assembly` runs these steps, and `outcome` adds the scenario's own checks.
"""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from planner.importing.assembly import assemble
from planner.importing.formats.sources import open_path
from planner.importing.outcome import Choices, Reading
from planner.scenario import Problem, Scenario, ScenarioError


def load(path: str | PathLike[str]) -> Scenario:
    """Read and check the scenario in a file or folder.

    Parameters
    ----------
    path : str or path-like
        A workbook, or a folder or zip with one file a table.

    Returns
    -------
    Scenario
        Its `warnings` include what the reader had to assume.

    Raises
    ------
    ScenarioError
        If the file is missing or unreadable, or its tables have errors. It holds every problem.
    """
    reading = _read(path)
    if reading.scenario is None:
        raise ScenarioError(reading.problems)
    return reading.scenario


def check(path: str | PathLike[str]) -> list[Problem]:
    """List what is wrong with the scenario in a file or folder. A bad file raises nothing.

    Parameters
    ----------
    path : str or path-like
        As for `load`.

    Returns
    -------
    list of Problem
        Every error and warning, with the rows and columns as the file shows them.
    """
    return _read(path).problems


def _read(path: str | PathLike[str]) -> Reading:
    return assemble(open_path(Path(path)), Choices())
