"""Tell which currency a header or a cell names, and warn where a file names several."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from planner.importing.messages import FileCheck
from planner.importing.vocabulary import fold
from planner.scenario import Problem

# ISO 4217, less the codes that are also common words or units, such as GEL, CUP and KGS.
_CODES = """aed afn ars aud bdt bif brl bwp cad cdf chf clp cny cop czk djf dkk dzd egp etb eur fjd
gbp ghs gmd gnf gtq hkd hnl htg huf idr ils inr iqd jod jpy kes khr kmf krw kzt lbp lkr lrd mga mmk
mwk mxn myr mzn ngn nok npr nzd pgk php pkr pln rub rwf sdg sek sgd sle ssp syp thb tnd twd tzs uah
ugx usd vnd xaf xof yer zar zmw"""
_DOLLARS = "usd ars aud brl cad clp cop fjd hkd lrd mxn nzd sgd twd"
_OTHER_NAMES = {
    "$ dollar dollars": _DOLLARS,
    "us 美元": "usd",
    "€ euro euros 欧元": "eur",
    "£": "gbp egp lbp sdg ssp syp",
    "¥": "cny jpy",
    "rmb yuan 元 人民币": "cny",
    "₹": "inr",
    "rs rupees": "inr lkr npr pkr",
    "ksh kshs": "kes",
    "₦ naira": "ngn",
    "ariary": "mga",
    "cfa fcfa": "xaf xof",
}
_MEANINGS = {code: frozenset([code]) for code in _CODES.split()} | {
    name: frozenset(codes.split())
    for names, codes in _OTHER_NAMES.items()
    for name in names.split()
}
MONEY_WORDS = frozenset(name for name in _MEANINGS if name.isalpha())


class Mention(NamedTuple):
    """A place in a file that says what its money is counted in."""

    text: str
    table: str
    row: int | None
    column: str


def currencies_in(text: str) -> frozenset[str]:
    """The currencies that it may mean: a dozen for "$", one for "US$", none for "per km"."""
    text = unicodedata.normalize("NFKC", text)
    names = [*re.sub("[百千万]", " ", fold(text)).split(), *(c for c in text if not c.isalnum())]
    named = [_MEANINGS[name] for name in names if name in _MEANINGS]
    return min(named, key=len, default=frozenset())


def differing_currencies(mentions: Iterable[Mention]) -> list[Problem]:
    """One warning for each column and currency that cannot be the one named before it."""
    first, possible = None, frozenset[str]()
    problems: dict[object, Problem] = {}
    for mention in mentions:
        if not (meant := currencies_in(mention.text)):
            continue
        if first is None or (meant & possible and not possible <= meant):
            first, possible = mention, meant & possible or meant
        elif not meant & possible:
            fault = FileCheck.CURRENCIES_DIFFER(
                currency=mention.text,
                other=first.text,
                other_table=first.table,
                other_column=first.column,
            )
            problems.setdefault((mention.table, mention.column, meant), fault.at(*mention[1:]))
    return list(problems.values())
