import io
import json
from datetime import timedelta

import pandas as pd
import pytest

from planner.exporting.exports import FORMATS
from tests.exporting.test_exports import built, records, workbook
from tests.plan import tours


@pytest.fixture(scope="module")
def handover():
    return workbook(tours.handover())


def steps(sheet):
    columns = "Vehicle", "Stop", "Place", "What to do", "Weight (kg)"
    return [tuple(row[column] for column in columns) for row in records(sheet, header_row=4)]


def test_both_drivers_of_a_handover_are_told_of_each_other(handover):
    assert steps(handover["Dispatch Depot"])[:7] == [
        ("Truck 1", 0, "Depot", "Load in all", 1000),
        ("Truck 1", None, None, "   Load for stop 2, Far", 680),
        ("Truck 1", None, None, "   Load for stop 1, Hub, on its way to Hill", 320),
        ("Truck 1", 1, "Hub", "Unload for Van 1 to take to Hill", 320),
        ("Truck 1", 2, "Far", "Deliver", 680),
        ("Truck 1", 3, "Depot", "End of the tour", None),
        ("Truck 1", None, None, "Total carried", 1000),
    ]
    assert steps(handover["Dispatch Hub"])[:2] == [
        ("Van 1", 0, "Hub", "Wait 54 min", None),
        ("Van 1", None, None, "Load for stop 1, Hill, from Truck 1", 320),
    ]


def test_each_vehicle_has_a_page_with_its_times_and_how_full_it_leaves(handover):
    sheet = handover["Dispatch Depot"]
    assert [page_break.id for page_break in sheet.row_breaks.brk] == [4 + 7]
    hub = records(sheet, header_row=4)[3]
    assert (hub["Arrive"], hub["Leave"]) == (timedelta(minutes=24), timedelta(minutes=54))
    assert (hub["Full on leaving, by weight"], hub["Full on leaving, by volume"]) == (0.68, 0.5)


def test_a_reload_is_listed_last_drop_first():
    assert [step[3].strip() for step in steps(workbook(tours.reload())["Dispatch Depot"])][1:6] == [
        "Pass through with the goods on board",
        "Deliver",
        "Load in all",
        "Load for stop 6, Hill",
        "Load for stop 5, Far",
    ]


def test_a_van_that_fetches_its_goods_leaves_empty():
    call, load = tours.call, [tours.goods("Near", 100, center=None)]
    stops = call("Hub"), call("Depot", pickup=load), call("Near", drop=load), call("Hub")
    sheet = workbook(tours.plan_of(tours.drive("Van", *stops)))["Dispatch Hub"]
    assert [step[3] for step in steps(sheet)][:2] == ["Leave empty", "Load for stop 2, Near"]


def test_receiving_lists_name_the_vehicles(handover):
    at_hub = [
        (row["On to area"], row["Goes on"]) for row in records(handover["Receiving by center"])
    ]
    assert at_hub == [("Far", "Stays on board"), ("Hill", "Handed to Van 1"), (None, None)]
    assert [row[:6] for row in handover["Receiving by area"].values][1::2] == [
        ("Near", "Depot", None, "Truck 2", 1, 0.8),
        ("Far", "Depot", "Hub", "Truck 1", 1, 2.5),
        ("Hill", "Depot", "Hub", "Van 1", 1, 1.9),
    ]


def test_the_csv_has_a_row_a_stop():
    stops = pd.read_csv(io.BytesIO(built(".csv", tours.several_stops())))
    assert stops["place"].tolist() == ["Depot", "Hub", "Near", "Far", "Depot"]
    assert stops["drop: Gowns"].tolist() == [0, 0, 50, 40, 0]


def test_geojson_has_a_line_a_tour():
    features = json.loads(built(".geojson", tours.handover()))["features"]
    _, van, _ = (feature for feature in features if feature["properties"]["kind"] == "tour")
    assert van["geometry"]["coordinates"] == [[36.13, 0.05], [36.35, 0.3], [36.13, 0.05]]
    expected = {
        "tour": "Van 1",
        "stops": ["Hub", "Hill", "Hub"],
        "load": {"Masks": 300, "Gowns": 10},
    }
    assert van["properties"].items() >= expected.items()


def test_a_direct_plan_shows_its_bypass_and_volume():
    plan = tours.direct_bypass()
    straight = records(workbook(plan)["Dispatch Depot"], header_row=4)[0]
    assert (straight["Through center"], straight["To area"]) == (None, "Near")
    assert (straight["Volume (m³)"], straight["Full on leaving, by volume"]) == (5.5, 0.55)
    line = json.loads(built(".geojson", plan))["features"][-2]
    assert line["geometry"]["coordinates"] == [[36, 0], [36.28, -0.1]]


@pytest.mark.parametrize("build", [tours.nothing_sent, tours.bypass])
def test_every_format_is_written_without_any_center(build):
    plan, tables = build(), tours.tours_tables()
    scenario = plan.scenario.replace(
        capacity=tables["capacity"][:0],
        center_vehicles=tables["center_vehicles"][:0],
        distances=tables["distances"].query("`from` != 'Hub' and to not in ('Hub', 'Annex')"),
    )
    plan = tours.plan_of(*plan.tours, centers=(), scenario=scenario)
    for kind in FORMATS:
        assert kind.build(plan), kind.label
