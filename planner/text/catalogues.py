"""The gettext catalogues: compiled in an installed copy, and read as source in a checkout."""

from __future__ import annotations

import gettext
import io
import re
import string
from functools import cache
from pathlib import Path

ENGLISH = "en"
LANGUAGES = {ENGLISH: "English", "zh": "简体中文", "fr": "Français", "es": "Español"}
PSEUDO = "qps"
"""English with every letter accented, in which text that bypasses the catalogues stands out."""
FOLDER = Path(__file__).with_name("locales")

_ACCENTED = str.maketrans(
    string.ascii_letters, "áƀçďéƒĝĥíĵķĺɱñóþǫŕšţúṽŵẋýžÁƁÇĎÉƑĜĤÍĴĶĹṀÑÓÞǪŔŠŢÚṼŴẊÝŽ"
)
MARKUP = re.compile(r"(\{[^{}]*\}|</?\w[^<>]*>|:material/\w+:|:[a-z-]+\[|\]\([^()]*\))")
"""What a translation must leave as it is: named values, tags, icons, colours and link targets."""


@cache
def catalogue(code: str) -> gettext.NullTranslations:
    if code in (ENGLISH, PSEUDO):
        return _Pseudo() if code == PSEUDO else gettext.NullTranslations()
    source = FOLDER / f"{code}.po"
    content = compiled(source) if source.exists() else source.with_suffix(".mo").read_bytes()
    return gettext.GNUTranslations(io.BytesIO(content))


def compiled(source: Path) -> bytes:
    # Imported here, so that a command's start does not wait for it.
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    with source.open("rb") as file:
        write_mo(content := io.BytesIO(), read_po(file, abort_invalid=True))
    return content.getvalue()


class _Pseudo(gettext.NullTranslations):
    def gettext(self, message: str) -> str:
        parts = MARKUP.split(message)
        parts[::2] = (part.translate(_ACCENTED) for part in parts[::2])
        return "".join(parts)

    def pgettext(self, context: str, message: str) -> str:
        return message if "pattern" in context else self.gettext(message)

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        return self.gettext(msgid1 if n == 1 else msgid2)
