"""The templates of the printed pages. Whatever they are given is escaped."""

from __future__ import annotations

from pathlib import Path

import jinja2

from planner.figures.captions import weight
from planner.text.formatting import amount, counted, duration, listed, money, percent, quantity
from planner.text.language import language, tr, trc, trn

TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_FILTERS = (amount, counted, duration, listed, money, percent, quantity, weight)
TEMPLATES.globals |= {word.__name__: word for word in (tr, trc, trn, language)}
TEMPLATES.filters |= {word.__name__: word for word in _FILTERS}
