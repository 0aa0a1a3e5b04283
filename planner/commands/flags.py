"""The values that flags accept. Nothing slow may be imported here."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable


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


def add_sweep_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--radius", type=several(amount), metavar="KM,KM")
    parser.add_argument("--rent-factor", type=several(amount), metavar="F,F")
    parser.add_argument("--demand-factor", type=several(amount), metavar="F,F")
    parser.add_argument("--fairness", type=several(share), metavar="F,F")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask scheduler")


def add_stress_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--samples", type=count(1), default=200)
    parser.add_argument("--seed", type=count(0), default=0)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask scheduler")
