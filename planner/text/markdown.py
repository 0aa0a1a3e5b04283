"""Users' text in widgets that read Markdown: alerts, captions, labels, metrics and toasts."""

from __future__ import annotations

import re
from collections.abc import Iterable

from planner.text.formatting import number
from planner.text.language import tr

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds these after escapes are undone: links, addresses, :emoji: and arrows such as ->.
_REWRITTEN = re.compile(
    r"(?<=:)(?=\S)|(?<=@)(?=\S)|(?<=www)(?=\.)|(?<=[<>~])(?=[-=])|(?<=-)(?=[->])", re.IGNORECASE
)
_SPACES = re.compile(r"[^\S\xa0\u202f]+")  # French keeps its spaces that do not break
_WORD_JOINER = "\u2060"


def plain(text: object) -> str:
    """Markdown that reads exactly as `text` does, on one line."""
    joined = _REWRITTEN.sub(_WORD_JOINER, _SPACES.sub(" ", str(text)).strip())
    return _PUNCTUATION.sub(r"\\\g<0>", joined)


def bullets(lines: Iterable[object], most: int | None = None) -> str:
    """A Markdown list of plain lines. Beyond `most` it ends in "and 12 more"."""
    shown = list(lines)
    if most is not None and len(shown) > most + 1:
        shown = [*shown[:most], tr("and {count} more", count=number(len(shown) - most))]
    return "\n".join(f"- {plain(line)}" for line in shown)
