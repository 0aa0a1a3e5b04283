"""Export followed by import gives the same scenario."""

import io
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from planner.exporting.scenario_workbook import scenario_workbook, template_workbook
from planner.importing import load
from planner.importing.assembly import assemble
from planner.importing.examples import EXAMPLES, load_example
from planner.importing.formats.sources import open_files
from planner.importing.outcome import Choices
from planner.importing.sheet import text_of
from planner.scenario import TABLES, Scenario, blank_tables
from tests import cases
from tests.plan.tours import tours_scenario

AWKWARD = [
    "=1+1", "NA", "007", "Total", "Masks", "Masks (t)", "<b>", "{{7*7}}", "Côte d'Ivoire", "瑞安",
    "-", "n/a", "1,234", "#adm1", "#N/A", "latitude", "Quantity", "item", "unit", "kg", "from",
    "to", "km", "合计", "Note: a b c d", "_x0041_", "<r>x</r>", "TRUE", "1e3", "closed", "District",
    "value", "'a", "hours", "Hire", "volume", "delivery",
]  # fmt: skip
TAKEN = {
    column.name for name in ("supply", "capacity", "demand") for column in TABLES[name].columns
}


def reread(content):
    return assemble(open_files([("scenario.xlsx", content)]), Choices())


@st.composite
def scenarios(draw):
    name = (st.sampled_from(AWKWARD) | st.text(max_size=8).map(text_of)).filter(bool)
    amount = st.integers(0, 2000) | st.floats(0, 1e12)
    positive, count, blank = st.floats(1e-6, 1e6), st.integers(0, 99), st.none()

    def names(least, most, taken=()):
        free = name.filter(lambda text: text.casefold() not in taken)
        return draw(st.lists(free, min_size=least, max_size=most, unique_by=str.casefold))

    def table(key, rows, columns):
        cells = {column: [draw(kind) for _ in rows] for column, kind in columns.items()}
        return pd.DataFrame({key: rows} | cells, dtype=object)

    goods = names(2, 5, TAKEN)
    items, vehicles = goods[:-1], goods[-1:]
    reserves, centers, areas = names(1, 3), names(1, 3), names(1, 4)
    placed = draw(st.booleans())
    position = {"lat": st.floats(-90, 90), "lon": st.floats(-180, 180)} if placed else {}
    each_item, each_vehicle = (
        dict.fromkeys(items, amount | blank),
        dict.fromkeys(vehicles, count | blank),
    )
    legs = [
        (a, b) for ends in ((reserves, centers), (centers, areas)) for a in ends[0] for b in ends[1]
    ]
    legs = list({(a.casefold(), b.casefold()): (a, b) for a, b in legs}.values())
    roads = [
        (*leg, draw(amount | st.just("closed")), draw(amount | blank))
        for leg in legs
        if not placed or draw(st.booleans())
    ]
    unit, status = st.sampled_from(["kg", "t", "box"]), st.sampled_from(["open", "closed", None])
    tables = {
        "items": table(
            "item", items, {"unit": unit, "kg_per_unit": positive, "per_person": positive | blank}
        ),
        "vehicles": table(
            "vehicle",
            vehicles,
            {"load_kg": positive, "cost_per_km": amount, "speed_kmh": positive}
            | {"load_m3": positive | blank, "hire": amount, "visits_areas": st.booleans()},
        ),
        "center_vehicles": table("name", centers[1:], each_vehicle),
        "supply": table("name", reserves, position | each_item | each_vehicle),
        "capacity": table(
            "name",
            centers,
            position | {"rent": amount, "status": status} | each_item | each_vehicle,
        ),
        "demand": table("name", areas, position | {"people": count | blank} | each_item),
        "distances": pd.DataFrame(roads, columns=["from", "to", "km", "hours"], dtype=object),
    }
    return Scenario(tables).replace(
        name=draw(name),
        currency=draw(name),
        delivery=draw(st.sampled_from(["direct", "tours"])),
        fairness=draw(st.floats(0, 1)),
        coverage_radius_km=draw(amount | blank),
    )


@settings(max_examples=15, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(scenarios())
def test_any_scenario_reads_back_equal(scenario):
    reading = reread(scenario_workbook(scenario.tables))
    assert reading.scenario == scenario, reading.problems


def test_an_item_named_with_a_control_character_keeps_its_amounts():
    tables = {
        name: frame.rename(columns={"Masks": "\0Masks"}).replace("Masks", "\0Masks")
        for name, frame in cases.tiny().tables.items()
    }
    assert reread(scenario_workbook(tables)).scenario == Scenario(tables)


def test_the_examples_load_and_read_back_equal():
    assert next(iter(EXAMPLES)) == "wenzhou"
    assert [key for key in EXAMPLES if load_example(key).network.is_tours] == ["clinics"]
    for key, example in EXAMPLES.items():
        scenario = load_example(key)
        assert (scenario.name, scenario.warnings) == (example.title, ())
        assert example.notes
        assert reread(scenario_workbook(scenario.tables)).scenario == scenario


def test_a_draft_keeps_its_faulty_cells():
    tables = cases.wenzhou().tables
    tables["demand"] = tables["demand"].astype(object)
    tables["demand"].loc[1, "Masks"] = "=lots"
    reading = reread(scenario_workbook(tables))
    assert [(problem.row, problem.column) for problem in reading.problems] == [(3, "Masks")]
    assert reading.tables["demand"].loc[1, "Masks"] == "=lots"


def test_a_blank_scenario_is_written_with_its_headers_and_version():
    book = openpyxl.load_workbook(io.BytesIO(scenario_workbook(blank_tables())))
    assert next(book["distances"].values) == ("from", "to", "km", "hours", "osm_stamp")
    assert dict(book["settings"].values)["format_version"] == 4


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_the_template_explains_each_column(table):
    sheet = openpyxl.load_workbook(io.BytesIO(template_workbook()))[table.name]
    comments = {cell.value: cell.comment.text for cell in sheet[1]}
    assert all(column.help in comments[column.name] for column in table.columns)


def test_the_template_is_a_working_example():
    tours = cases.wenzhou().replace(delivery="tours", bypass_centers="yes", fairness=0.8)
    scenario = reread(template_workbook()).scenario
    assert (scenario, scenario.warnings) == (tours, ())


def test_a_version_1_workbook_always_opens():
    """Never write this file again: it stands for the workbooks that people have saved."""
    scenario = load(Path(__file__).with_name("fixtures") / "scenario-v1.xlsx")
    assert scenario == cases.tiny(name="Version 1", currency="EUR", coverage_radius_km=120)
    assert scenario.warnings == ()
    assert scenario.fingerprint[:12] == "21afcf9bd0d6"  # as its briefings were printed


def test_a_version_2_workbook_always_opens():
    """Never write this one again either."""
    scenario = load(Path(__file__).with_name("fixtures") / "scenario-v2.xlsx")
    assert scenario == tours_scenario(name="Version 2", waiting_curve="linear")
    assert scenario.warnings == ()


def test_a_version_3_workbook_always_opens():
    """Nor this one. Its stamps must still fit its rows."""
    scenario = load(Path(__file__).with_name("fixtures") / "scenario-v3.xlsx")
    assert scenario.network.legs.km("reserve", "area").round().tolist() == [[18, 23, 3]]
    assert scenario.stamps.is_current.all() and scenario.stamps.closures[0].name == "The bridge"
    assert (scenario.settings["detour_growth"], scenario.warnings) == (0.1, ())


def test_a_version_4_workbook_always_opens():
    """Nor this one."""
    scenario = load(Path(__file__).with_name("fixtures") / "scenario-v4.xlsx")
    network = scenario.network
    assert (network.need[:, 0].tolist(), scenario.warnings) == ([600, 600, 300], ())
    assert network.days_of_cover()[0, 0] == 4
    assert (network.at_least[1, 1], network.at_most[2, 0]) == (30, 300)


def test_a_draft_of_version_1_is_written_in_the_current_version():
    settings = pd.DataFrame({"setting": ["format_version"], "value": [1]})
    content = scenario_workbook(cases.tiny_tables() | {"settings": settings})
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert dict(book["settings"].values)["format_version"] == 4
    assert "load_m3" in next(book["vehicles"].values)
    assert reread(content).scenario == cases.tiny()
