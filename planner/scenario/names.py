"""Tell when two spellings are one name: of a place, an item or a vehicle."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

_APOSTROPHES = (
    "'`\xb4\u02b9\u02bb\u02bc\u02bd\u02be\u02bf\u02c8\u02ca\u02cb"
    "\u05f3\u2018\u2019\u201b\u2032\ua78b\ua78c"
)
_QUOTES = '"\xab\xbb\u201c\u201d\u201e'
_MINUS = "\u2212"
_AS_SPACE = dict.fromkeys(map(ord, _APOSTROPHES + _QUOTES + _MINUS), " ")
_STAND_INS = {"Pd": " ", "Cf": ""}  # by Unicode category: dashes, and marks that cannot be seen
_GAP_OUTSIDE_A_NUMBER = re.compile(r"(?<!\d) | (?!\d)")
_CACHED_NAMES = 20_000


@lru_cache(maxsize=_CACHED_NAMES)
def match_key(name: str) -> str:
    """The same for names that differ only in case, apostrophes, dashes, spaces or Unicode form.

    Accents count, and so does a gap between digits: Ward 1-2 is not Ward 12. Two rows of one table
    may share a key and still be two things, so look a name up with `Names`.
    """
    # Before NFKC too, which would turn an acute accent typed as an apostrophe into a real one.
    text = unicodedata.normalize("NFKC", name.translate(_AS_SPACE)).casefold()
    text = unicodedata.normalize("NFKC", text).translate(_AS_SPACE)
    text = "".join(_STAND_INS.get(unicodedata.category(char), char) for char in text)
    return _GAP_OUTSIDE_A_NUMBER.sub("", " ".join(text.split())) or name


class Names:
    """Known names, to look other spellings up in."""

    def __init__(self, known: Iterable[str]) -> None:
        self._exact: dict[str, str] = {}
        self._alike: dict[str, list[str]] = {}
        for name in known:
            if name.casefold() not in self._exact:
                self._exact[name.casefold()] = name
                self._alike.setdefault(match_key(name), []).append(name)

    def find(self, name: str) -> str | None:
        """The known name that differs in letter case at most, else the only one that is alike."""
        if (exact := self._exact.get(name.casefold())) is not None:
            return exact
        alike = self.alike(name)
        return alike[0] if len(alike) == 1 else None

    def alike(self, name: str) -> list[str]:
        """The known names with the same `match_key`."""
        return self._alike.get(match_key(name), [])


def name_keys(tables: Iterable[Iterable[str]]) -> Callable[[str], str]:
    """A function that gives one key to all spellings of a name in these tables.

    Alike names that have a row each in one table are two things, and only their case may vary.
    """
    contested = {match_key(name) for names in tables for name, _ in alike_pairs(names)}

    def key(name: str) -> str:
        loose = match_key(name)
        return f"\0{name.casefold()}" if loose in contested else loose

    return key


def alike_pairs(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each name that is like an earlier one but for more than its case, with that one."""
    firsts: dict[str, str] = {}
    for name in names:
        first = firsts.setdefault(match_key(name), name)
        if first.casefold() != name.casefold():
            yield name, first
