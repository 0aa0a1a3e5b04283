"""Make a `Problem` from a code and its values, by filling in the code's sentences.

A `Kind` declares a code with its wording. Calling it with values gives a `Fault`, and placing that
gives the `Problem`:

    Check.NOT_A_WHOLE_NUMBER(number=2.5).at("supply", 3, "Truck")

The kinds are listed in `scenario/messages.py` and `importing/messages.py`.
"""

from __future__ import annotations

import string
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any, TypeAlias

from planner.scenario.problems import WORDINGS, Problem, Severity, Values
from planner.text.catalogues import ENGLISH
from planner.text.formatting import (
    alternatives,
    amount,
    decimal_mark,
    group_mark,
    listed,
    number,
    percent,
    separated,
    significant,
    unit_name,
)
from planner.text.language import plural_form, sentences, speaking, tr

Text: TypeAlias = "str | When | Plural | By | tuple[Text, ...]"
"""A template of whole sentences, a choice between such, or several in a row."""


@dataclass(frozen=True)
class When:
    """`then` if the value called `name` is true, else `otherwise`."""

    name: str
    then: Text
    otherwise: Text = ""


@dataclass(frozen=True)
class Plural:
    """The form that goes with the count called `name`."""

    name: str
    one: str
    other: str


@dataclass(frozen=True)
class By:
    """The case for the value called `name`."""

    name: str
    cases: Mapping[str, Text]


@dataclass(frozen=True)
class Wording:
    message: Text
    fix: Text
    severity: Severity


def error(message: Text, fix: Text) -> Wording:
    return Wording(message, fix, "error")


def warning(message: Text, fix: Text) -> Wording:
    return Wording(message, fix, "warning")


class Kind(Enum):
    """A kind of problem. Its name in lower case is its public code, so it is never renamed."""

    def __init__(self, wording: Wording) -> None:
        WORDINGS[self.code] = self.words

    def words(self, values: Mapping[str, Any]) -> tuple[str, str]:
        """The message and the fix. A value called `setting` heads the message."""
        message = _filled(self.value.message, values)
        if "setting" in values:
            message = tr("{place}: {problem}", place=values["setting"], problem=message)
        return message, _filled(self.value.fix, values)

    @property
    def code(self) -> str:
        return self._name_.lower()

    def __call__(self, /, **values: Any) -> Fault:
        return Fault(self, Values(values))


@dataclass(frozen=True)
class Fault:
    """What is wrong, before it is known where."""

    kind: Kind
    values: Values

    def with_values(self, **values: Any) -> Fault:
        return self.kind(**{**self.values, **values})

    def at(self, table: str | None, row: int | None = None, column: str | None = None) -> Problem:
        """The problem in that place. It may be shown to readers of any language."""
        with speaking(ENGLISH):
            message, fix = self.kind.words(self.values)
        return Problem(
            table,
            row,
            column,
            message=message,
            fix=fix,
            severity=self.kind.value.severity,
            code=self.kind.code,
            values=self.values,
        )


def sheet_label(file: str, name: str) -> str:
    """A CSV file has no sheet name."""
    return tr('Sheet "{name}" of {file}', name=name, file=file) if name else file


def templates_in(text: Text) -> Iterator[str | tuple[str, str]]:
    """All that a catalogue must have of it."""
    match text:
        case str():
            yield from filter(None, [text])
        case Plural(_, one, other):
            yield one, other
        case When(_, then, otherwise):
            yield from templates_in((then, otherwise))
        case _:
            for part in text.cases.values() if isinstance(text, By) else text:
                yield from templates_in(part)


# What a template may ask for besides Python's own formats, as in "{limit:number}".
_FORMATS: dict[str, Callable[[Any], str]] = {
    "number": number,
    "amount": amount,
    "roughly": lambda value: significant(value, 2),
    "percent": percent,
    "listed": listed,
    "alternatives": alternatives,
    "commas": separated,
    "translated": tr,
    "unit": lambda unit: unit_name(1, unit),
    "quoted": lambda names: separated(tr('"{name}"', name=name) for name in names),
    "sheet": lambda sheet: sheet_label(**sheet),
}


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec in _FORMATS:
            return _FORMATS[format_spec](value)
        # `Values` holds an infinite number as text, which no number format accepts.
        if isinstance(value, str):
            return value
        marks = {ord(","): group_mark(), ord("."): decimal_mark()}
        return format(value, format_spec).translate(marks)


def _filled(text: Text, values: Mapping[str, Any]) -> str:
    """Only templates are parsed, each once, so braces in a user's text stay text."""
    match text:
        case str():
            return _Formatter().vformat(tr(text), (), values)
        case When(name, then, otherwise):
            return _filled(then if values[name] else otherwise, values)
        case Plural(name, one, other):
            return _Formatter().vformat(plural_form(one, other, values[name]), (), values)
        case By(name, cases):
            return _filled(cases[values[name]], values)
    return sentences(*(_filled(part, values) for part in text))
