"""Time the reading of a scenario with 200,000 distance rows: python -m benchmarks.reading

The places and lengths are synthetic. On a busy machine, go by the processor's time.
"""

from __future__ import annotations

import argparse
import csv
import random
import tempfile
import time
from pathlib import Path
from typing import Any, TypeAlias

import xlsxwriter

from planner.importing import load
from planner.scenario import Scenario
from planner.scenario.places import great_circle_km

CENTERS = 100
Sheets: TypeAlias = dict[str, list[list[Any]]]


def tables(roads: int) -> Sheets:
    chance = random.Random(0)

    def places(noun: str, count: int) -> list[list[Any]]:
        return [
            [f"{noun} {n}", round(chance.uniform(-3, 3), 4), round(chance.uniform(34, 40), 4)]
            for n in range(count)
        ]

    centers, areas = places("Center", CENTERS), places("Area", roads // CENTERS)
    lengths = [
        [start, end, round(float(great_circle_km(*here, *there)) * chance.uniform(1.1, 1.5), 3)]
        for start, *here in centers
        for end, *there in areas
    ]
    return {
        "items": [["item", "unit", "kg_per_unit"], ["Masks", "box", 0.2]],
        "vehicles": [["vehicle", "load_kg", "cost_per_km", "speed_kmh"], ["Truck", 5000, 2, 50]],
        "supply": [["name", "lat", "lon", "Masks", "Truck"], ["Reserve", 0.5, 37, 900_000, 50]],
        "capacity": [["name", "lat", "lon"], *centers],
        "demand": [["name", "lat", "lon", "Masks"], *([*area, 400] for area in areas)],
        "distances": [["from", "to", "km"], *lengths],
    }


def as_folder(path: Path, sheets: Sheets) -> Path:
    path.mkdir()
    for name, rows in sheets.items():
        with (path / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    return path


def as_workbook(path: Path, sheets: Sheets) -> Path:
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the reading of a large scenario.")
    parser.add_argument("--roads", type=int, default=200_000)
    roads = parser.parse_args().roads
    with tempfile.TemporaryDirectory() as folder:
        sheets = tables(roads)
        paths = {
            "CSV folder": as_folder(Path(folder, "tables"), sheets),
            "xlsx": as_workbook(Path(folder, "tables.xlsx"), sheets),
        }
        del sheets
        for kind, path in paths.items():
            clock, processor = time.perf_counter(), time.process_time()
            read = load(path).tables
            clock, processor = time.perf_counter() - clock, time.process_time() - processor
            checks = time.process_time()
            Scenario(read)
            checks = time.process_time() - checks
            print(
                f"{kind}: {len(read['distances']):,} roads in {clock:.1f} s. Processor: "
                f"{processor:.1f} s, of which about {checks:.1f} s check the tables."
            )


if __name__ == "__main__":
    main()
