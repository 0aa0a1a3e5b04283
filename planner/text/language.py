"""The language of the present reader, and messages in it. docs/languages.md has the rules.

A message is a whole sentence or label, written out in the call so that it can be extracted:

    tr("{area} gets nothing.", area=name)
    trn("{count} area goes short.", "{count} areas go short.", len(short))
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, wraps
from typing import ParamSpec, TypeVar

from babel import Locale
from babel.numbers import format_decimal

from planner.text.catalogues import ENGLISH, LANGUAGES, PSEUDO, catalogue

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_PSEUDO_LOCALE = "el"  # its months and conjunctions cannot be mistaken for English
_UNSPACED = ("zh",)
_spoken: ContextVar[str | None] = ContextVar("language", default=None)
_listeners: list[Callable[[], str | None]] = []


def language() -> str:
    """That of the enclosing `speaking`, else the dashboard visitor's, else English."""
    return _spoken.get() or (_listeners and _listeners[0]()) or ENGLISH


def ask_first(visitors_language: Callable[[], str | None]) -> None:
    """For the dashboard, whose callbacks and fragments run outside any `speaking` of ours."""
    _listeners[:] = [visitors_language]


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """What programs read or the library stores is made while `speaking(ENGLISH)`."""
    token = _spoken.set(code)
    try:
        yield
    finally:
        _spoken.reset(token)


def in_language(
    function: Callable[Arguments, Result], code: str | None = None
) -> Callable[Arguments, Result]:
    """The function bound to a language, by default the present one, as for another thread."""
    code = code or language()

    def spoken(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        with speaking(code):
            return function(*args, **kwargs)

    return wraps(function)(spoken)


def in_every_language(function: Callable[[], Result]) -> list[Result]:
    """For a reader that must know what any language writes. English comes first."""
    return [in_language(function, code)() for code in LANGUAGES]


def best_language(wanted: Iterable[str]) -> str | None:
    """The first that we have, of tags such as fr-CA, or those of an Accept-Language header."""
    codes = (
        tag.partition(";")[0].strip().replace("_", "-").partition("-")[0].lower() for tag in wanted
    )
    return next((code for code in codes if code in LANGUAGES or code == PSEUDO), None)


def locale() -> Locale:
    return locale_of(language())


@cache
def locale_of(code: str) -> Locale:
    return Locale.parse(_PSEUDO_LOCALE if code == PSEUDO else code)


def tr(message: str, /, **values: object) -> str:
    """The message in the reader's language, with its named values filled in."""
    text = catalogue(language()).gettext(message) if message else ""
    return text.format(**values) if values else text


def trc(context: str, message: str, /, **values: object) -> str:
    """For English words that have several meanings: `trc("a center's status", "Open")`."""
    text = catalogue(language()).pgettext(context, message)
    return text.format(**values) if values else text


def trn(one: str, other: str, count: float, /, **values: object) -> str:
    """The form that goes with `count`, which fills `{count}` unless the values do."""
    figure = format_decimal(float(count), "#,##0.##", locale=locale())
    return plural_form(one, other, count).format(**{"count": figure} | values)


def plural_form(one: str, other: str, count: float) -> str:
    """As `trn`, but not filled in."""
    if not float(count).is_integer():  # gettext knows only whole numbers
        count = 1 if locale().plural_form(float(count)) == "one" else 2
    return catalogue(language()).ngettext(one, other, abs(int(count)))


def marked(message: str) -> str:
    """A message in a constant, which `tr` translates when it is shown."""
    return message


def sentences(*parts: str | None) -> str:
    """Whole sentences in a row. Empty ones are left out."""
    return ("" if language() in _UNSPACED else " ").join(filter(None, parts))
