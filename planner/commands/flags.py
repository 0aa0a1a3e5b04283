"""The values that flags accept. Nothing slow may be imported here."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from datetime import date, datetime
from pathlib import Path


def _number(wanted: str, accepts: Callable[[float], bool]) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if not (math.isfinite(number) and accepts(number)):
            raise argparse.ArgumentTypeError(f'"{text}" is not {wanted}')
        return number

    return parse


amount = _number("a number of 0 or more", lambda number: number >= 0)
positive = _number("a number above 0", lambda number: number > 0)
share = _number("a number from 0 to 1", lambda number: 0 <= number <= 1)


def count(least: int, most: int = 10**9) -> Callable[[str], int]:
    wanted = f"a whole number from {least:,} to {most:,}"
    parse = _number(wanted, lambda number: number.is_integer() and least <= number <= most)
    return lambda text: int(parse(text))


port = count(1, 65535)


def several(parse: Callable[[str], float]) -> Callable[[str], list[float]]:
    return lambda text: [parse(part) for part in text.split(",")]


def pair(text: str) -> tuple[str, str]:
    left, equals, right = text.partition("=")
    if not (equals and left.strip()):
        raise argparse.ArgumentTypeError(f'"{text}" is not two things joined by =')
    return left.strip(), right.strip()


def moment(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f'"{text}" is not a time such as 2027-03-05T07:30'
        ) from None


def add_signing_flags(parser: argparse.ArgumentParser, *, start: bool) -> None:
    parser.add_argument("--by", default="", metavar="NAME", help="your name, for the record")
    if start:
        parser.add_argument(
            "--start",
            type=moment,
            metavar="DATE_TIME",
            help="when the plan starts, for clock times on its papers",
        )


def add_dispatch_flags(parser: argparse.ArgumentParser) -> None:
    _add_library_flags(parser, "the waybills as .html, or the dispatch sheet as .xlsx or .csv")
    what = parser.add_mutually_exclusive_group()
    for flag, status, meaning in (
        ("--sent", "sent", "these have left; P7 stands for a whole plan, and P7-V1 for a waybill"),
        ("--received", "received", "these have arrived"),
        ("--failed", "failed", "nothing of these arrived"),
        ("--not-sent", "planned", "take earlier entries back"),
    ):
        what.add_argument(flag, dest=status, nargs="+", metavar="NUMBER", help=meaning)
    what.add_argument("--sheet", metavar="FILE", help="record a filled-in dispatch sheet")
    parser.add_argument(
        "--amount",
        dest="amounts",
        type=pair,
        action="append",
        metavar="ITEM=AMOUNT",
        help="with --received: only this much of the item arrived",
    )
    parser.add_argument(
        "--returned", action="store_true", help="what did not arrive is back in stock, not lost"
    )
    parser.add_argument("--note", default="", help="kept with the entry")
    add_signing_flags(parser, start=True)


def add_round_flags(parser: argparse.ArgumentParser) -> None:
    _add_library_flags(parser, "the new tables as .xlsx")
    parser.add_argument(
        "--days", type=amount, required=True, help="gone by since the tables were true"
    )
    parser.add_argument(
        "--add",
        nargs=3,
        action="append",
        metavar=("RESERVE", "ITEM", "AMOUNT"),
        help="new supplies",
    )
    parser.add_argument(
        "--rents-paid",
        action="store_true",
        help="the rented centers are paid for the next round too",
    )
    parser.add_argument("--dry-run", action="store_true", help="show the changes, and save nothing")
    add_signing_flags(parser, start=False)


def _add_library_flags(parser: argparse.ArgumentParser, written: str) -> None:
    parser.add_argument("scenario", help="its name in the library, or its id")
    parser.add_argument("--json", action="store_true", help="print nothing but JSON")
    parser.add_argument("--out", type=Path, metavar="FILE", help=f"write {written}")


def add_import_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a CSV file, a workbook or a GeoJSON file")
    parser.add_argument("--into", required=True, metavar="SCENARIO", help="a folder or workbook")
    tables = ["demand", "supply", "capacity", "center_vehicles", "items", "vehicles", "distances"]
    tables += ["on_hand", "in_transit", "daily_use", "promises"]
    parser.add_argument("--as", dest="table", required=True, choices=tables)
    for flag, value, meaning in (
        ("--sheet", "NAME", "the workbook's sheet to read"),
        ("--name", "COLUMN", "the column that names each place"),
        ("--place", "NAME", "the one place that the whole file is about"),
        ("--item", "COLUMN", "the column that names each row's item"),
        ("--quantity", "COLUMN", "the column with its amount"),
        ("--unit", "COLUMN", 'the column with its unit; "" for none'),
        ("--point", "COLUMN", "a column of coordinates, such as POINT (36.8 -1.3)"),
        ("--latest", "COLUMN", "for each place and item, keep the rows of the last date"),
        ("--expiry", "COLUMN", "leave out the rows that have expired"),
        ("--pack", "COLUMN|SIZE", "multiply the amounts by a pack size"),
        ("--parent", "COLUMN", "a province or code that tells namesakes apart"),
        ("--group", "COLUMN", "add places up into the districts of this column"),
        ("--coordinates", "FILE", "a second file to take coordinates from"),
    ):
        parser.add_argument(flag, metavar=value, help=meaning)
    for flag, name, value, meaning in (
        ("--where", "where", "COLUMN=VALUE", "keep only such rows"),
        ("--without", "without", "COLUMN=VALUE", "leave out such rows"),
        ("--column", "columns", "COLUMN=TARGET", "read a column as people, an item and so on"),
        ("--in-unit", "units", "COLUMN=UNIT", "the unit of a column, such as distance=m"),
        ("--match", "items", "NAME=ITEM", "read the file's name as that item"),
        ("--join", "join", "COLUMN=COLUMN", "a column here and its like in --coordinates"),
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
        help="(default: High=3, Medium=2, Low=1)",
    )
    for flag, name, stored, meaning in (
        ("--sum", "sum", True, "add up repeated rows of place and item"),
        ("--only-joined", "only_joined", True, "leave out places that --coordinates lacks"),
        ("--month-first", "month_first", True, "read 03/04/2027 as 4 March"),
        (
            "--no-header",
            "has_header",
            False,
            "the first row is a record; columns are A, B and so on",
        ),
        ("--guess", "guess", True, "also take the doubtful matches of --look-up"),
        ("--dry-run", "dry_run", True, "show the result, and change nothing"),
        ("--json", "json", True, "print nothing but JSON"),
    ):
        parser.add_argument(flag, dest=name, action="store_const", const=stored, help=meaning)
    parser.add_argument("--decimal-mark", choices=(".", ","), metavar=".|,")
    parser.add_argument("--today", type=date.fromisoformat, metavar="DATE", help="for --expiry")
    parser.add_argument(
        "--look-up", nargs="?", const="auto", metavar="COUNTRY", help="find coordinates by name"
    )


def add_sweep_flags(parser: argparse.ArgumentParser) -> None:
    for flag, parse, values, meaning in (
        ("--radius", amount, "KM,KM", "coverage radii, such as 60,100,150"),
        ("--rent-factor", amount, "F,F", "multiples of every rent, such as 0.5,1,2"),
        ("--demand-factor", amount, "F,F", "multiples of every need, such as 1,1.5"),
        ("--fairness", share, "F,F", "guaranteed parts of a fair share, such as 0,0.5,1"),
    ):
        parser.add_argument(flag, type=several(parse), metavar=values, help=meaning)
    _add_worker_flags(parser)


def add_stress_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--samples", type=count(1, 10_000), default=200, help="(default: 200)")
    parser.add_argument(
        "--seed", type=count(0, 2**53), default=0, help="picks the samples (default: 0)"
    )
    surge = _number("a number from 0 to 10", lambda number: 0 <= number <= 10)
    for flag, parse, meaning in (
        ("--spread", share, "how far each area's need typically strays (default: 0.2)"),
        ("--surge", surge, "the most by which all needs rise together (default: 0.3)"),
        ("--center-outage", share, "the chance that a center fails (default: 0.05)"),
        ("--road-outage", share, "the chance that a road closes (default: 0.05)"),
    ):
        parser.add_argument(flag, type=parse, metavar="SHARE", help=meaning)
    parser.add_argument("--radius", type=amount, metavar="KM", help="coverage radius")
    parser.add_argument("--fairness", type=share, help="guaranteed part of a fair share, 0 to 1")
    _add_worker_flags(parser)


def _add_worker_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit", type=positive, metavar="SECONDS", help="for each plan (default: by size)"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--workers", type=count(1, 256), help="local processes to use (default: one a core)"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask scheduler instead")
