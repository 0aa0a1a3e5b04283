import csv
import io
import json
import os
import zipfile

import openpyxl
import pandas as pd
import pytest

from planner.exporting.exports import FORMATS, check_destination, write_plan
from planner.exporting.orders import trips
from planner.plan import Loading, Plan, Trip
from tests.cases import tiny
from tests.exporting.plans import CENTER, FAR, KITS, MASKS, NEAR, RESERVE, TRUCK, fiji_plan


def built(extension, plan=None):
    return check_destination(f"plan{extension}").build(plan or fiji_plan())


def workbook(plan=None):
    return openpyxl.load_workbook(io.BytesIO(built(".xlsx", plan)))


def records(sheet, header_row=1):
    header, *rows = sheet.iter_rows(min_row=header_row, values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_workbook_holds_the_tables_and_the_papers():
    book = workbook()
    assert book.sheetnames == [
        "Summary", "Items", "Centers", "Areas", "Trips", "Deliveries", "Stock left", "Fleet left",
        "Receiving by center", "Receiving by area", f"Dispatch {RESERVE}",
    ]  # fmt: skip
    assert dict(book["Summary"].values)["Cost"] == 100 + 2 * (3 * 75 + 2 * 150)
    short = [row for row in records(book["Deliveries"]) if row["Still needed"]]
    assert [(row["Area"], row["Item"], row["Still needed"]) for row in short] == [(FAR, MASKS, 590)]


def test_names_stay_text_in_the_workbook():
    cells = [cell for sheet in workbook() for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert {RESERVE, CENTER, NEAR, FAR, MASKS, KITS, TRUCK} <= {cell.value for cell in cells}


def test_dispatch_orders_have_a_line_per_vehicle_and_the_plans_totals():
    *lines, total = records(workbook()[f"Dispatch {RESERVE}"], header_row=4)
    assert [line["No."] for line in lines] == [1, 2, 3, 4, 5]
    assert [line["Weight (kg)"] for line in lines] == [1000, 1000, 500.5, 1000, 910]
    assert [(line["To area"], line["Hours"]) for line in lines] == [(NEAR, 1.5)] * 3 + [
        (FAR, 3)
    ] * 2
    for column, sent in ((f"{MASKS} (kg)", 2910.5), (f"{KITS} (box)", 50)):
        assert sum(line[column] or 0 for line in lines) == total[column] == sent


def test_very_large_fleets_share_lines(monkeypatch):
    monkeypatch.setattr(trips, "MOST_VEHICLE_LINES", 4)
    monkeypatch.setattr("planner.plan.waybills.MOST_WAYBILLS", 4)
    *lines, total = records(workbook()[f"Dispatch {RESERVE}"], header_row=4)
    assert [line["Vehicles"] for line in lines] == [2, 1, 1, 1]
    assert sum(line["Vehicles"] * line["Weight (kg)"] for line in lines) == total["Weight (kg)"]


def test_receiving_lists_total_each_place_and_time_its_own_arrivals():
    book = workbook()
    for stop, expected, hours in (
        ("Center", {CENTER: 4410.5}, [1, 1]),
        ("Area", {NEAR: 2500.5, FAR: 1910}, [1.5, 3]),
    ):
        rows = records(book[f"Receiving by {stop.lower()}"])
        totals = {row[stop]: row["Weight (kg)"] for row in rows if not row["From reserve"]}
        assert totals == expected
        assert [row["Due after (hours)"] for row in rows if row["From reserve"]] == hours


@pytest.mark.parametrize("name", ["North/South: [old]*?", "x" * 80 + "'", "😀" * 30, "<r>a</r>"])
def test_any_reserve_name_gives_a_sheet(name):
    sheet = workbook(fiji_plan(reserve=name)).worksheets[-1]
    assert len(sheet.title.encode("utf-16-le")) <= 62
    assert sheet["A1"].value == f"Dispatch order: {name} · DRAFT: not adopted"


def test_csv_keeps_formulas_inert_and_other_names_as_they_are():
    content = built(".csv")
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert [(row["reserve"], row["area"]) for row in rows] == [("'=1+1", NEAR), ("'=1+1", FAR)]
    assert [float(row[f"load: {MASKS}"]) for row in rows] == [2500.5, 410]


def test_the_zip_has_every_table():
    with zipfile.ZipFile(io.BytesIO(built(".zip"))) as archive:
        assert archive.namelist() == [f"{name}.csv" for name in fiji_plan().tables]
        assert pd.read_csv(archive.open("stock_left.csv"))["left"].tolist() == [89.5, 20]


def test_json_reopens_as_the_same_plan():
    plan = fiji_plan()
    assert Plan.from_dict(plan.scenario, json.loads(built(".json", plan))) == plan


def test_geojson_has_the_places_and_cuts_routes_at_180_degrees():
    features = json.loads(built(".geojson"))["features"]
    kinds = [feature["properties"]["kind"] for feature in features]
    assert kinds == ["reserve", "center", "center", "area", "area", "route", "route"]
    assert features[0]["geometry"]["coordinates"] == [179, -18]
    assert [feature["properties"]["open"] for feature in features[1:3]] == [True, False]
    assert features[5]["geometry"]["coordinates"] == [
        [[179, -18], [180, -17.5]],
        [[-180, -17.5], [-179, -17], [-178.5, -17.5]],
    ]


def test_geojson_without_coordinates_has_null_geometries():
    load = {"Masks": 1000.0}
    trip = Trip("Depot", "Hub", "Near", "Truck", 1, 50.0, 1.0, load, (Loading(1, load),))
    features = json.loads(built(".geojson", Plan(tiny(), (trip,), ("Hub",))))["features"]
    assert [feature["geometry"] for feature in features] == [None] * 6


@pytest.mark.parametrize("kind", FORMATS, ids=lambda kind: kind.extension)
def test_a_plan_that_sends_nothing_is_written_in_every_format(kind, tmp_path):
    path = tmp_path / f"plan{kind.extension.upper()}"
    write_plan(Plan(tiny(), (), ()), path)
    assert path.stat().st_size > 0
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("name", "message"),
    [("plan.pdf", r"\.xlsx"), ("plan", r"\.geojson"), ("no/plan.csv", "does not exist")],
)
def test_a_bad_destination_is_named(name, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        check_destination(tmp_path / name)


def test_a_failed_write_leaves_the_earlier_file(tmp_path, monkeypatch):
    def disk_full(descriptor):
        raise OSError("No space left on device")

    path = tmp_path / "plan.json"
    path.write_text("earlier")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="No space"):
        write_plan(fiji_plan(), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]
