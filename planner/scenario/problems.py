"""What is wrong with a scenario, where, and how to mend it."""

from __future__ import annotations

import difflib
import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal, NoReturn, TypeAlias

import numpy as np

from planner.text.catalogues import ENGLISH
from planner.text.formatting import separated
from planner.text.language import in_language, language, sentences, tr

Severity: TypeAlias = Literal["error", "warning"]
WORDINGS: dict[str, Callable[[Mapping[str, Any]], tuple[str, str]]] = {}
"""For each code, what makes a message and a fix from the values. Each `Kind` adds its own."""


class Values(dict[str, Any]):
    """A read-only dict of what JSON can hold. As a dict, it suits `asdict` and `json.dumps`."""

    def __init__(self, values: Mapping[str, Any] | Iterable[tuple[str, Any]] = ()) -> None:
        super().__init__({name: _json_safe(value) for name, value in dict(values).items()})

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("A problem's values are read-only.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Values, (dict(self),)


def _json_safe(value: Any) -> Any:
    """Lists become tuples. What JSON has no form for, such as infinity, becomes text."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    if isinstance(value, list | tuple):
        return tuple(map(_json_safe, value))
    return Values(value) if isinstance(value, Mapping) else str(value)


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong or doubtful in a scenario, with its place and its fix.

    Problems are equal if their place, words and severity are.

    Parameters
    ----------
    table : str or None
        The table's name, or None if the problem belongs to no one table.
    row : int or None
        The row as the user sees it.
    column : str or None
        The column, as the file heads it.
    message, fix : str
        What is wrong and how to mend it, in English. The wording may change between releases.
    severity : {"error", "warning"}
        An error stops the planning; a warning does not.
    code : str
        The kind of problem, for programs: one of the stable codes in docs/scenario-format.md.
    values : mapping
        The names and figures from which `message` and `fix` are made. Read-only and JSON-safe.
    """

    table: str | None
    row: int | None
    column: str | None
    message: str
    fix: str
    severity: Severity = "error"
    code: str = field(default="", compare=False, kw_only=True)
    values: Mapping[str, Any] = field(default_factory=Values, compare=False, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.values, Values):
            object.__setattr__(self, "values", Values(self.values))

    @property
    def words(self) -> tuple[str, str]:
        """`message` and `fix` in the reader's language. Not part of the public API."""
        if language() != ENGLISH and (word := WORDINGS.get(self.code)):
            # A problem that was given other words keeps them.
            with suppress(KeyError):
                if in_language(word, ENGLISH)(self.values)[0] == self.message:
                    return word(self.values)
        return self.message, self.fix

    def __str__(self) -> str:
        place = [
            self.table,
            None if self.row is None else tr("row {row}", row=self.row),
            None if self.column is None else tr("column {column}", column=self.column),
        ]
        where, what = separated(filter(None, place)), sentences(*self.words)
        return tr("{place}: {problem}", place=where, problem=what) if where else what


class ScenarioError(ValueError):
    """The tables cannot be planned. Its text lists the errors, one a line.

    Parameters
    ----------
    problems : iterable of Problem
        Everything that was found, warnings included. Kept as the tuple `problems`.
    """

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems if problem.severity == "error")


def has_errors(problems: Iterable[Problem]) -> bool:
    return any(problem.severity == "error" for problem in problems)


def nearest_name(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` most likely misspells."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    matches = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.6)
    return by_folded[matches[0]] if matches else None
