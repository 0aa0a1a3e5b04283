import numpy as np
import pandas as pd
import pytest

import planner
from planner.solver import cheapest_alike, least_loss_plan
from planner.solver.tours.bounds import Bounds
from planner.solver.tours.instance import TourInstance
from tests.cases import tiny
from tests.solver.tours.cases import districts, random_tours, scenario_of


@pytest.fixture(scope="module")
def served():
    return planner.solve(districts(), threads=1, time_limit=120)


def places(tour):
    return [stop.place for stop in tour.stops]


def hub_case(**settings):
    """A trailer can reach the hub but no clinic. The hub's vans can reach only the clinics."""
    roads = [("Store", "Hub", 100), ("Hub", "A", 25), ("Hub", "B", 50)]
    return scenario_of(
        {"unlisted_roads": "closed"} | settings,
        items={"item": ["Masks"], "max_loss": [100], "max_wait_hours": [10]},
        vehicles={
            "vehicle": ["Trailer", "Van"],
            "load_kg": [5000, 500],
            "cost_per_km": [2, 1],
            "speed_kmh": [50, 25],
            "stop_minutes": [60, 30],
            "shift_hours": [None, 5],
            "visits_areas": ["no", "yes"],
        },
        supply={"name": ["Store"], "Masks": [1000], "Trailer": [1]},
        capacity={"name": ["Hub"], "rent": [70]},
        center_vehicles={"name": ["Hub"], "Van": [2]},
        demand={"name": ["A", "B"], "Masks": [400, 300]},
        distances=pd.DataFrame(roads, columns=["from", "to", "km"]),
    )


def test_four_trucks_serve_twelve_districts(served):
    assert not served.flows.unmet.any()
    assert [sum(stop.kind == "area" for stop in tour.stops) for tour in served.tours] == [3] * 4
    assert served.status == "feasible" and 0 < served.loss_bound < served.loss


def test_a_handover_can_be_checked_on_paper():
    """The goods reach the hub at 2 h and can leave at 3 h, so they arrive at 4 h and 5 h."""
    plan = planner.solve(hub_case(), threads=1)
    assert sorted(map(places, plan.tours)) == [
        ["Hub", "A", "Hub"],
        ["Hub", "B", "Hub"],
        ["Store", "Hub", "Store"],
    ]
    assert plan.loss == pytest.approx(400 * 100 * 0.4**2 + 300 * 100 * 0.5**2)
    assert plan.cost == pytest.approx(70 + 2 * 200 + 50 + 100)


def test_a_van_that_fills_by_volume_comes_back_for_more():
    base = tiny(delivery="tours", bypass_centers="yes")
    roads = pd.DataFrame([("Depot", "Near", 50)], columns=["from", "to", "km"])
    plan = planner.solve(
        base.replace(
            items=base.items.assign(m3_per_unit=0.01),
            vehicles=base.vehicles.assign(load_m3=4),
            supply=base.supply.assign(Truck=1),
            distances=roads,
            unlisted_roads="closed",
        ),
        threads=1,
    )
    (tour,) = plan.tours
    drops = [(stop.arrive_hours, stop.drop[0].load["Masks"]) for stop in tour.stops if stop.drop]
    assert drops == [(1, 400), (3, 400), (5, 200)]


def test_a_guarantee_is_kept_where_stock_is_short():
    short = districts()
    short = short.replace(supply=short.supply.assign(Masks=6000))
    assert not least_loss_plan(short).flows.delivered.all()
    assert least_loss_plan(short.replace(fairness=0.8)).flows.delivered.min() >= 400 - 1e-6


def test_what_the_fleet_cannot_guarantee_is_missed_evenly():
    base = districts(fairness=1)
    plan = least_loss_plan(base.replace(vehicles=base.vehicles.assign(load_kg=1500, max_loads=1)))
    assert plan.flows.delivered == pytest.approx(500, abs=50.001)  # to within one slice


def test_a_limit_that_no_plan_keeps_is_refused():
    with pytest.raises(planner.UnattainableError, match="13,900"):
        planner.solve(hub_case(), threads=1, max_loss=100)
    forced = hub_case().replace(capacity=hub_case().capacity.assign(status="open"))
    with pytest.raises(planner.UnattainableError, match="70"):
        planner.solve(forced, budget=69)


@pytest.mark.parametrize(
    "changes",
    [
        {"coverage_radius_km": 0},
        {"max_centers": 0},
        {"supply": districts().supply.assign(Truck=0)},
        {"demand": districts().demand.assign(Masks=0)},
        {"vehicles": districts().vehicles.assign(visits_areas="no")},
        {"vehicles": districts().vehicles.assign(shift_hours=0.1)},
    ],
)
def test_when_nothing_can_go_the_plan_is_to_send_nothing(changes):
    plan = planner.solve(districts().replace(**changes), threads=1, time_limit=1)
    assert (plan.tours, plan.cost, plan.loss) == ((), 0, plan.scenario.network.worst_loss)


def test_no_time_at_all_still_gives_a_plan():
    assert not planner.solve(districts(), time_limit=0).flows.unmet.any()


def test_one_thread_repeats_exactly_and_reports_on_the_way(served):
    seen = []
    assert planner.solve(districts(), threads=1, time_limit=120, on_plan=seen.append) == served
    assert seen[0].loss > seen[-1].loss


def test_a_start_is_taken_over_whole_and_made_to_fit(served):
    for plan in (served, planner.solve(hub_case(), threads=1)):
        again = planner.solve(plan.scenario, start=plan, time_limit=0)
        assert (again.loss, again.cost) == pytest.approx((plan.loss, plan.cost))
    base = districts(max_centers=1)
    smaller = base.replace(demand=base.demand[3:], supply=base.supply.assign(Truck=2))
    assert not planner.solve(smaller, start=served, time_limit=0).flows.unmet.any()


def test_the_front_holds_the_cheapest_plan_that_delivers_as_much(served):
    front = planner.pareto(districts(), points=4, threads=1, start=served)
    loss, cost = (np.array([getattr(plan, goal) for plan in front]) for goal in ("loss", "cost"))
    assert len(front) == 4 and (np.diff(loss) > 0).all() and (np.diff(cost) < 0).all()
    alike = min(plan.cost for plan in front if not plan.flows.unmet.any())
    assert alike == pytest.approx(cheapest_alike(served).cost, rel=0.01)
    assert alike < 0.9 * served.cost


def test_a_direct_plan_has_a_cheapest_alike_too():
    plan = planner.solve(tiny(capacity=tiny().capacity.assign(rent=[500, 10])))
    cheapest = cheapest_alike(plan)
    assert (plan.open_centers, plan.cost) == (("Hub",), 800)
    assert (cheapest.open_centers, cheapest.cost) == (("Annex",), 510)
    assert cheapest.flows.delivered == pytest.approx(plan.flows.delivered)


@pytest.mark.parametrize("seed", range(25))
def test_awkward_scenarios_pass_the_audit_and_their_bounds_hold(seed):
    """A plan that failed its audit could not be made."""
    scenario = random_tours(seed)
    plan, network = least_loss_plan(scenario), scenario.network
    budget = (plan.cost + network.rent @ network.forced_open) / 2
    thrifty = least_loss_plan(scenario, budget=budget, start=plan)
    moved = least_loss_plan(scenario, start=least_loss_plan(random_tours(seed + 100), time_limit=0))
    bounds = Bounds(TourInstance.of(network))
    for found in (plan, thrifty, moved):
        assert bounds.least_loss() <= found.loss * (1 + 1e-9)
        assert bounds.least_cost(found.loss) <= found.cost * (1 + 1e-9)
