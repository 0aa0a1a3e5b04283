"""The columns of format 2 as people write them, and older files that had their names."""

from datetime import time, timedelta

import pytest

from planner.importing import check, load
from tests.cases import wenzhou
from tests.importing.writing import clean_sheets, clean_text, folder, only_error, places, workbook

SETTINGS = clean_text("settings")
TOURS = SETTINGS + "Delivery,Tours\n"


def with_column(table, header, cell):
    text = "from,to,km\nDC1,Taishun,90" if table == "distances" else clean_text(table)
    first, *rows = text.splitlines()
    return {table: "\n".join([f"{first},{header}", *(f"{row},{cell}" for row in rows)])}


@pytest.mark.parametrize(
    ("table", "header", "cell", "column", "value"),
    [
        ("items", "Volume (litres)", "3.4", "m3_per_unit", 0.0034),
        ("items", "CBM per carton", "0.1", "m3_per_unit", 0.1),
        ("items", "体积（立方米）", "0.1", "m3_per_unit", 0.1),
        ("vehicles", "Capacity (m³)", "35", "load_m3", 35),
        ("vehicles", "volume_cbm", "35", "load_m3", 35),
        ("vehicles", "Cargo space (ft³)", "1000", "load_m3", 28.316846592),
        ("vehicles", "load_m3", "8000 l", "load_m3", 8),
        ("vehicles", "Hire (thousand USD)", "1.5", "hire", 1500),
        ("vehicles", "Stop time (h)", "0.5", "stop_minutes", 30),
        ("vehicles", "stop_minutes", "0:20", "stop_minutes", 20),
        ("vehicles", "Shift (days)", "2", "shift_hours", 48),
        ("vehicles", "Visits areas", "Non", "visits_areas", "no"),
        ("distances", "Travel time (min)", "90", "hours", 1.5),
        ("distances", "Minutes", "90", "hours", 1.5),
        ("distances", "Hours", "1h30", "hours", 1.5),
    ],
)
def test_a_new_column_is_read_in_its_unit(tmp_path, table, header, cell, column, value):
    scenario = load(folder(tmp_path, settings=TOURS, **with_column(table, header, cell)))
    assert set(scenario.tables[table][column]) == {value}
    assert not any(warning.code.startswith(("column", "unit")) for warning in scenario.warnings)


def test_a_time_without_a_unit_is_read_with_a_warning_and_a_wrong_unit_is_refused(tmp_path):
    (warning,) = check(folder(tmp_path, settings=TOURS, **with_column("distances", "Duration", 2)))
    assert (warning.code, warning.column) == ("column_assumed", "Duration")
    path = folder(tmp_path, **with_column("vehicles", "Shift (km)", 2))
    assert only_error(path).code == "unit_not_convertible"


def test_a_lone_l_is_not_taken_for_litres(tmp_path):
    assert only_error(folder(tmp_path, **with_column("items", "L", 22))).code == "unknown_column"


def test_a_spreadsheets_booleans_and_times(tmp_path):
    sheets = clean_sheets()
    sheets["settings"] += [["delivery", "tours"], ["Bypass centres", True]]
    cells = [
        ["visits_areas", "shift_hours"],
        [True, time(8, 30)],
        [False, timedelta(hours=30)],
        [1, "no limit"],
    ]
    sheets["vehicles"] = [a + b for a, b in zip(sheets["vehicles"], cells, strict=True)]
    network = load(workbook(tmp_path / "a.xlsx", sheets)).network
    assert network.legs.bypass and network.visits_areas.tolist() == [True, False, True]
    assert network.shift_hours.tolist() == [8.5, 30, float("inf")]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Hub vehicles", "Hub,Light vehicles\ndc2,3\nTotal,3"),
        ("配送中心车辆", "名称,Light\nDC2,3"),
        ("center-vehicles", "center,vehicle,number\nDC2,Light,3"),
    ],
)
def test_center_vehicles_under_other_names(tmp_path, name, text):
    scenario = load(folder(tmp_path, settings=TOURS, **{name: text}))
    assert (scenario.network.center_fleet.tolist(), scenario.warnings) == ([[0] * 3, [3, 0, 0]], ())


@pytest.mark.parametrize(
    "files",
    [
        with_column("vehicles", "Hire", "from the army"),
        with_column("vehicles", "Hired", "yes"),
        with_column("vehicles", "Shift", "night"),
        with_column("items", "Volume", "bulky"),
        {"Center vehicles": "name,plate\nSomewhere,X1"},
    ],
)
def test_what_format_1_passed_over_is_still_passed_over(tmp_path, files):
    scenario = load(folder(tmp_path, **files))
    assert (scenario, len(scenario.warnings)) == (wenzhou(), 1)


@pytest.mark.parametrize(
    ("setting", "header", "is_read"),
    [
        ("", "hours", True),
        ("", "Travel time (h)", False),
        ("format_version,1", "hours", False),
        ("format_version,2", "Travel time (h)", True),
        ("format_version,1\nwaiting_curve,linear", "hours", True),
    ],
)
def test_a_time_beside_a_length_counts_unless_the_file_may_be_older(
    tmp_path, setting, header, is_read
):
    files = with_column("distances", header, 4)
    scenario = load(folder(tmp_path, settings=SETTINGS + setting, **files))
    assert scenario.tables["distances"]["hours"].tolist() == [4 * is_read]
    assert [warning.code for warning in scenario.warnings] == ["column_not_used"] * (not is_read)


def test_centers_that_were_not_recognised_never_pass_silently(tmp_path):
    assert check(path := folder(tmp_path / "none", capacity=None)) == []
    assert load(path).network.legs.bypass
    unknown = folder(tmp_path / "unknown", capacity=None, sites="name,lat,lon\nDC1,27.8,120.6")
    assert "capacity_not_found" in [warning.code for warning in load(unknown).warnings]
    no_header = folder(tmp_path / "no header", capacity="DC1,500")
    assert places(check(no_header)) == [("capacity", None, None)]
