"""The values that flags accept. Nothing slow may be imported here."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from datetime import date, datetime
from pathlib import Path

from planner.text.catalogues import LANGUAGES, PSEUDO
from planner.text.language import marked, tr


def _number(
    refusal: str, accepts: Callable[[float], bool], **values: int
) -> Callable[[str], float]:
    """Flags read the same in every language, so their numbers have a decimal point."""

    def parse(text: str) -> float:
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if not (math.isfinite(number) and accepts(number)):
            raise argparse.ArgumentTypeError(tr(refusal, text=text, **values))
        return number

    return parse


_NOT_WHOLE = marked('"{text}" is not a whole number from {least} to {most}')
amount = _number(marked('"{text}" is not a number of 0 or more'), lambda number: number >= 0)
positive = _number(marked('"{text}" is not a number above 0'), lambda number: number > 0)
share = _number(marked('"{text}" is not a number from 0 to 1'), lambda number: 0 <= number <= 1)
surge = _number(marked('"{text}" is not a number from 0 to 10'), lambda number: 0 <= number <= 10)


def count(least: int, most: int = 10**9) -> Callable[[str], int]:
    parse = _number(
        _NOT_WHOLE, lambda n: n.is_integer() and least <= n <= most, least=least, most=most
    )
    return lambda text: int(parse(text))


port = count(1, 65535)


def several(parse: Callable[[str], float]) -> Callable[[str], list[float]]:
    return lambda text: [parse(part) for part in text.split(",")]


def pair(text: str) -> tuple[str, str]:
    left, equals, right = text.partition("=")
    if not (equals and left.strip()):
        raise argparse.ArgumentTypeError(tr('"{text}" is not two things joined by =', text=text))
    return left.strip(), right.strip()


def moment(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        raise argparse.ArgumentTypeError(
            tr('"{text}" is not a time such as 2027-03-05T07:30', text=text)
        ) from None


def add_language_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--lang",
        choices=(*LANGUAGES, PSEUDO),
        metavar="|".join(LANGUAGES),
        help=tr("the language of messages and papers (default: en)"),
    )


def add_signing_flags(parser: argparse.ArgumentParser, *, start: bool) -> None:
    parser.add_argument("--by", default="", metavar="NAME", help=tr("your name, for the record"))
    if start:
        parser.add_argument(
            "--start",
            type=moment,
            metavar="DATE_TIME",
            help=tr("when the plan starts, for clock times on its papers"),
        )


def add_dispatch_flags(parser: argparse.ArgumentParser) -> None:
    _add_library_flags(
        parser, tr("write the waybills as .html, or the dispatch sheet as .xlsx or .csv")
    )
    what = parser.add_mutually_exclusive_group()
    for flag, status, meaning in (
        (
            "--sent",
            "sent",
            tr("these have left; P7 stands for a whole plan, and P7-V1 for a waybill"),
        ),
        ("--received", "received", tr("these have arrived")),
        ("--failed", "failed", tr("nothing of these arrived")),
        ("--not-sent", "planned", tr("take earlier entries back")),
    ):
        what.add_argument(flag, dest=status, nargs="+", metavar="NUMBER", help=meaning)
    what.add_argument("--sheet", metavar="FILE", help=tr("record a filled-in dispatch sheet"))
    parser.add_argument(
        "--amount",
        dest="amounts",
        type=pair,
        action="append",
        metavar="ITEM=AMOUNT",
        help=tr("with --received: only this much of the item arrived"),
    )
    parser.add_argument(
        "--returned", action="store_true", help=tr("what did not arrive is back in stock, not lost")
    )
    parser.add_argument("--note", default="", help=tr("kept with the entry"))
    add_signing_flags(parser, start=True)


def add_round_flags(parser: argparse.ArgumentParser) -> None:
    _add_library_flags(parser, tr("write the new tables as .xlsx"))
    parser.add_argument(
        "--days", type=amount, required=True, help=tr("gone by since the tables were true")
    )
    parser.add_argument(
        "--add",
        nargs=3,
        action="append",
        metavar=("RESERVE", "ITEM", "AMOUNT"),
        help=tr("new supplies"),
    )
    parser.add_argument(
        "--rents-paid",
        action="store_true",
        help=tr("the rented centers are paid for the next round too"),
    )
    parser.add_argument(
        "--dry-run", action="store_true", help=tr("show the changes, and save nothing")
    )
    add_signing_flags(parser, start=False)


def _add_library_flags(parser: argparse.ArgumentParser, written: str) -> None:
    parser.add_argument("scenario", help=tr("its name in the library, or its id"))
    parser.add_argument("--json", action="store_true", help=tr("print nothing but JSON"))
    parser.add_argument("--out", type=Path, metavar="FILE", help=written)


def add_import_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help=tr("a CSV file, a workbook or a GeoJSON file"))
    parser.add_argument(
        "--into", required=True, metavar="SCENARIO", help=tr("a folder or workbook")
    )
    tables = ["demand", "supply", "capacity", "center_vehicles", "items", "vehicles", "distances"]
    tables += ["on_hand", "in_transit", "daily_use", "promises"]
    parser.add_argument("--as", dest="table", required=True, choices=tables)
    for flag, value, meaning in (
        ("--sheet", "NAME", tr("the workbook's sheet to read")),
        ("--name", "COLUMN", tr("the column that names each place")),
        ("--place", "NAME", tr("the one place that the whole file is about")),
        ("--item", "COLUMN", tr("the column that names each row's item")),
        ("--quantity", "COLUMN", tr("the column with its amount")),
        ("--unit", "COLUMN", tr('the column with its unit; "" for none')),
        ("--point", "COLUMN", tr("a column of coordinates, such as POINT (36.8 -1.3)")),
        ("--latest", "COLUMN", tr("for each place and item, keep the rows of the last date")),
        ("--expiry", "COLUMN", tr("leave out the rows that have expired")),
        ("--pack", "COLUMN|SIZE", tr("multiply the amounts by a pack size")),
        ("--parent", "COLUMN", tr("a province or code that tells namesakes apart")),
        ("--group", "COLUMN", tr("add places up into the districts of this column")),
        ("--coordinates", "FILE", tr("a second file to take coordinates from")),
    ):
        parser.add_argument(flag, metavar=value, help=meaning)
    for flag, name, value, meaning in (
        ("--where", "where", "COLUMN=VALUE", tr("keep only such rows")),
        ("--without", "without", "COLUMN=VALUE", tr("leave out such rows")),
        ("--column", "columns", "COLUMN=TARGET", tr("read a column as people, an item and so on")),
        ("--in-unit", "units", "COLUMN=UNIT", tr("the unit of a column, such as distance=m")),
        ("--match", "items", "NAME=ITEM", tr("read the file's name as that item")),
        ("--join", "join", "COLUMN=COLUMN", tr("a column here and its like in --coordinates")),
    ):
        parser.add_argument(
            flag, dest=name, type=pair, action="append", metavar=value, help=meaning
        )
    parser.add_argument(
        "--priority",
        dest="priorities",
        type=lambda text: (pair(text)[0], amount(pair(text)[1])),
        action="append",
        metavar="WORD=NUMBER",
        help=tr("(default: High=3, Medium=2, Low=1)"),
    )
    for flag, name, stored, meaning in (
        ("--sum", "sum", True, tr("add up repeated rows of place and item")),
        ("--only-joined", "only_joined", True, tr("leave out places that --coordinates lacks")),
        ("--month-first", "month_first", True, tr("read 03/04/2027 as 4 March")),
        (
            "--no-header",
            "has_header",
            False,
            tr("the first row is a record; columns are A, B and so on"),
        ),
        ("--guess", "guess", True, tr("also take the doubtful matches of --look-up")),
        ("--dry-run", "dry_run", True, tr("show the result, and change nothing")),
        ("--json", "json", True, tr("print nothing but JSON")),
    ):
        parser.add_argument(flag, dest=name, action="store_const", const=stored, help=meaning)
    parser.add_argument("--decimal-mark", choices=(".", ","), metavar=".|,")
    parser.add_argument("--today", type=date.fromisoformat, metavar="DATE", help=tr("for --expiry"))
    parser.add_argument(
        "--look-up", nargs="?", const="auto", metavar="COUNTRY", help=tr("find coordinates by name")
    )


def add_sweep_flags(parser: argparse.ArgumentParser) -> None:
    for flag, parse, values, meaning in (
        ("--radius", amount, "KM,KM", tr("coverage radii, such as 60,100,150")),
        ("--rent-factor", amount, "F,F", tr("multiples of every rent, such as 0.5,1,2")),
        ("--demand-factor", amount, "F,F", tr("multiples of every need, such as 1,1.5")),
        ("--fairness", share, "F,F", tr("guaranteed parts of a fair share, such as 0,0.5,1")),
    ):
        parser.add_argument(flag, type=several(parse), metavar=values, help=meaning)
    _add_worker_flags(parser)


def add_stress_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--samples", type=count(1, 10_000), default=200, help=tr("(default: 200)"))
    parser.add_argument(
        "--seed", type=count(0, 2**53), default=0, help=tr("picks the samples (default: 0)")
    )
    for flag, parse, meaning in (
        ("--spread", share, tr("how far each area's need typically strays (default: 0.2)")),
        ("--surge", surge, tr("the most by which all needs rise together (default: 0.3)")),
        ("--center-outage", share, tr("the chance that a center fails (default: 0.05)")),
        ("--road-outage", share, tr("the chance that a road closes (default: 0.05)")),
    ):
        parser.add_argument(flag, type=parse, metavar="SHARE", help=meaning)
    parser.add_argument("--radius", type=amount, metavar="KM", help=tr("coverage radius"))
    parser.add_argument(
        "--fairness", type=share, help=tr("guaranteed part of a fair share, 0 to 1")
    )
    _add_worker_flags(parser)


def _add_worker_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        type=positive,
        metavar="SECONDS",
        help=tr("for each plan (default: by size)"),
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--workers", type=count(1, 256), help=tr("local processes to use (default: one a core)")
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help=tr("run on a Dask scheduler instead"))
