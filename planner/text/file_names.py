"""Users' text as the name of a file, on Windows, macOS and Linux alike."""

from __future__ import annotations

import re
import unicodedata

# Besides letters, marks and digits: the joiners and syllable dots that some scripts spell with.
_ALSO_KEPT = "'()-_\u2019\u200c\u200d\u0f0b\u00b7\u30fb"
_MOST_LETTERS = 80
_MOST_BYTES = 200  # of 255, which leaves room for an extension and a browser's own additions
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]", re.IGNORECASE)


def file_stem(name: str) -> str:
    """A scenario's name in any script, to stand before an extension."""
    letters = unicodedata.normalize("NFC", name)
    spaced = "".join(letter if _is_kept(letter) else " " for letter in letters)
    # A symbol that was dropped can leave its marks behind, as an emoji does.
    words = (word for word in spaced.split() if not all(map(_is_attached, word)))
    stem = _shortened(" ".join(words).lstrip("- "))
    if not any(map(str.isalnum, stem)):
        return "Scenario"
    return f"Scenario {stem}" if _WINDOWS_DEVICE.fullmatch(stem) else stem


def _is_kept(letter: str) -> bool:
    return unicodedata.category(letter)[0] in "LMN" or letter in _ALSO_KEPT


def _is_attached(letter: str) -> bool:
    return unicodedata.category(letter) in ("Mn", "Mc", "Me", "Cf")


def _shortened(stem: str) -> str:
    """Never cut between a letter and its marks."""
    end = len(stem[:_MOST_LETTERS].encode()[:_MOST_BYTES].decode(errors="ignore"))
    while 0 < end < len(stem) and _is_attached(stem[end]):
        end -= 1
    return stem[:end].rstrip()
