"""The templates of the printed pages. Whatever they are given is escaped."""

from __future__ import annotations

from pathlib import Path

import jinja2

from planner.figures.captions import weight
from planner.text.formatting import (
    amount,
    days,
    duration,
    listed,
    money,
    percent,
    quantity,
    separated,
    unit_name,
    with_unit,
)
from planner.text.language import language, sentences, tr, trc, trn

TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_FILTERS = (
    amount,
    days,
    duration,
    listed,
    money,
    percent,
    quantity,
    separated,
    unit_name,
    weight,
    with_unit,
)
TEMPLATES.globals |= {word.__name__: word for word in (tr, trc, trn, language, sentences)}
TEMPLATES.filters |= {word.__name__: word for word in _FILTERS}
