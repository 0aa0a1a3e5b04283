import pytest

from tests.plan import tours


@pytest.mark.parametrize("build", [*tours.TOURS_PLANS, tours.direct_bypass])
def test_the_tables_add_up_to_the_plan(build):
    plan = build()
    tables = plan.tables
    summary, driven = dict(tables["summary"].to_numpy()), tables.get("trips", tables.get("tours"))
    assert ("stops" in tables) == ("trips" not in tables) == (summary["delivery"] == "tours")
    assert summary["rent"] + summary["hire"] + summary["transport_cost"] == plan.cost
    assert driven["cost"].sum() == plan.cost - plan.rent
    assert driven["km"].sum() == summary["driven_km"]
    assert tables["fleet_left"]["sent"].sum() == summary["vehicles_used"]
    assert tables["deliveries"]["loss"].sum() == pytest.approx(plan.loss)


def test_a_tour_shows_all_its_loads_and_its_fullest_moment():
    (row,) = tours.reload().tables["tours"].to_dict("records")
    assert row == pytest.approx(
        {
            "tour": "Truck 1", "vehicle": "Truck", "home": "Depot", "areas_served": 3, "loads": 2,
            "km": 290, "leave_hours": 0, "back_hours": 7.8, "weight_kg": 1700, "volume_m3": 12.5,
            "weight_share": 1, "volume_share": 0.7, "cost": 630,
            "load: Masks": 1500, "load: Gowns": 100,
        }
    )  # fmt: skip


def test_each_stop_shows_what_changes_and_how_full_the_vehicle_leaves():
    stops = tours.handover().tables["stops"].fillna(-1)
    columns = ["tour", "stop", "place", "km", "wait_hours", "drop_kg", "pickup_kg", "volume_share"]
    assert stops[columns].to_numpy().tolist()[:6] == [
        ["Truck 1", 0, "Depot", 0, 0, 0, 1000, 0.7],
        ["Truck 1", 1, "Hub", 20, 0, 320, 0, 0.5],
        ["Truck 1", 2, "Far", 80, 0, 680, 0, 0],
        ["Truck 1", 3, "Depot", 90, 0, 0, 0, -1],
        ["Van 1", 0, "Hub", 0, 0.9, 0, 320, 0.5],
        ["Van 1", 1, "Hill", 50, 0, 320, 0, 0],
    ]


def test_trips_show_how_full_they_leave():
    trips = tours.direct_bypass().tables["trips"]
    assert trips[["weight_share", "volume_share"]].to_numpy().tolist() == [[0.7, 0.55], [0.68, 0.5]]


def test_a_center_has_vehicles_left_only_if_it_is_rented():
    assert tours.handover().tables["fleet_left"].fillna("").to_numpy().tolist() == [
        ["Depot", "", "Truck", 2, 2, 0],
        ["", "Hub", "Van", 2, 1, 1],
    ]
    assert tours.handover().tables["centers"]["own_vehicles"].tolist() == [1, 0]
    assert tours.bypass().tables["fleet_left"]["vehicle"].tolist() == ["Truck"]
