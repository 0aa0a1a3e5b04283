import itertools
import pickle
import time
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import planner
from planner.solver import clock, least_loss_plan
from planner.solver.errors import budget_too_small
from planner.text.language import speaking
from tests.cases import madagascar, shared, synthetic, tiny, tiny_tables, wenzhou


@pytest.fixture(scope="module")
def recommended():
    return planner.solve(wenzhou())


def test_the_case_that_can_be_solved_on_paper():
    plan = planner.solve(tiny())
    assert (plan.status, plan.open_centers) == ("optimal", ("Hub",))
    assert (plan.loss, plan.cost) == pytest.approx((53_000, 400))
    assert {trip.area: trip.load["Masks"] for trip in plan.trips} == {"Near": 1000, "Far": 500}


def test_wenzhou(recommended):
    assert recommended.status == "optimal"
    assert recommended.loss <= 126_340_000
    assert recommended.cost <= 3_195_000
    assert recommended.open_centers == ("DC1", "DC2")
    assert {trip.reserve for trip in recommended.trips if trip.area == "Taishun"} == {"Shiqu"}


def test_wenzhou_goal_table(recommended):
    loss, cost = planner.goal_table(recommended).itertuples()
    assert loss.worst == 28_222_000_000
    assert loss.ideal == pytest.approx(126_325_025, abs=200)
    assert (cost.ideal, cost.worst) == pytest.approx((0, 3_729_010), abs=1)
    assert cost.deviation_share == pytest.approx(0.856, abs=0.001)


def test_cp_sat_agrees_with_scip(recommended):
    plan = planner.solve(wenzhou(), engine="cp-sat")
    assert (plan.loss, plan.cost) == pytest.approx((recommended.loss, recommended.cost), rel=1e-4)


@pytest.mark.parametrize(("radius", "least"), [(60, 19_342_231_103), (120, 9_729_990_132)])
def test_wenzhou_least_loss_by_radius(radius, least):
    plan = least_loss_plan(wenzhou().replace(coverage_radius_km=radius), gap=1e-9)
    assert plan.loss == pytest.approx(least, rel=1e-9)
    assert f"Taishun is 141 km by the shortest route; the radius is {radius} km." in plan.findings


def test_madagascar_ships_whole_pieces():
    plan = planner.solve(madagascar(), time_limit=6)
    assert plan.loss == pytest.approx(88_409_169, rel=2e-4)
    assert plan.loss_bound <= 88_409_169
    assert all(isinstance(units, int) for trip in plan.trips for units in trip.load.values())


def test_a_published_warehouse_optimum(tmp_path):
    import runpy

    runpy.run_path(str(shared("orlib/to_scenario.py")))["convert"](
        shared("orlib/cap63.txt"), tmp_path
    )
    plan = planner.solve(planner.load(tmp_path), max_loss=1, gap=1e-7, time_limit=120)
    assert (plan.cost, plan.status) == (pytest.approx(1_014_062.050, rel=1e-6), "optimal")


def test_a_province_short_of_vehicles_comes_close_to_its_bound(tmp_path):
    plan = least_loss_plan(synthetic("province", "fleet", 1, tmp_path), gap=2e-3, time_limit=120)
    assert plan.loss_gap <= 2e-3
    assert plan.loss_bound >= 1.69681e10


def test_an_impossible_max_loss_names_the_least():
    with pytest.raises(planner.UnattainableError, match="53,000") as raised:
        planner.solve(tiny(), max_loss=50_000)
    assert raised.value.least == pytest.approx(53_000)


def test_a_budget_below_the_forced_rents_is_refused():
    forced = tiny(capacity=tiny().capacity.assign(status="open"))
    with pytest.raises(planner.UnattainableError, match="110"):
        planner.solve(forced, budget=109)
    assert planner.solve(forced, budget=110).trips == ()


@pytest.mark.parametrize(
    "scenario",
    [
        tiny(coverage_radius_km=0),
        tiny(max_centers=0),
        tiny(supply=tiny().supply.assign(Truck=0)),
        tiny(supply=tiny().supply.assign(Masks=0)),
        tiny(demand=tiny().demand.assign(Masks=0)),
        tiny(capacity=tiny().capacity.assign(status="closed")),
        tiny(capacity=tiny().capacity.assign(Masks=0)),
        tiny(items=tiny().items.assign(unit="tent", kg_per_unit=1001)),
        tiny(vehicles=tiny().vehicles.assign(speed_kmh=1e-6, cost_per_km=1e8)),
    ],
)
def test_when_nothing_can_help_the_plan_is_to_send_nothing(scenario):
    plan = planner.solve(scenario)
    assert (plan.trips, plan.cost, plan.status) == ((), 0, "optimal")
    assert plan.loss == scenario.network.worst_loss
    assert len(planner.pareto(scenario)) == 1


def test_disabled_modes_and_absurd_limits_change_nothing(recommended):
    base = wenzhou()
    modes = pd.DataFrame(
        [("Boat", 9e4, 1e8, 1e-6), ("Plane", 1e3, 1e8, 1e-6)], columns=base.vehicles.columns
    )
    plan = planner.solve(
        base.replace(
            vehicles=pd.concat([base.vehicles, modes]),
            supply=base.supply.assign(Boat=1e12, Plane=5),
            capacity=base.capacity.assign(Boat=1e15),
        )
    )
    assert (plan.loss, plan.cost) == pytest.approx((recommended.loss, recommended.cost), rel=1e-4)


def test_bulky_pieces_do_not_share_the_gaps_between_vehicles():
    tables = tiny_tables()
    items = pd.DataFrame({"item": ["Tents", "Beds"], "unit": "piece", "kg_per_unit": [600, 550]})
    scenario = tiny(
        items=items,
        supply=tables["supply"].drop(columns="Masks").assign(Tents=2, Beds=2),
        demand=tables["demand"].drop(columns="Masks").assign(Tents=[2, 0], Beds=[2, 0]),
    )
    plan = planner.solve(scenario)
    assert sum(sum(trip.load.values()) for trip in plan.trips) == 3
    assert plan.status == "optimal"


def test_no_time_at_all_still_gives_a_plan_and_an_honest_gap():
    plan = planner.solve(wenzhou(), time_limit=0)
    assert plan.trips
    assert plan.status == "feasible"
    assert plan.loss_bound <= 126_325_025


def test_better_plans_are_reported_on_the_way(recommended):
    seen = []
    planner.solve(wenzhou(), on_plan=seen.append)
    assert seen[0].status == "feasible"
    assert seen[0].loss > seen[-1].loss
    assert {moment.goal for moment in recommended.history} == {"loss", "cost"}


def test_a_start_from_another_scenario_is_made_to_fit(recommended):
    base = wenzhou()
    smaller = base.replace(demand=base.demand.iloc[1:], supply=base.supply.assign(Light=3))
    warm, cold = (
        planner.solve(smaller, start=recommended, radius=120),
        planner.solve(smaller, radius=120),
    )
    assert (warm.loss, warm.cost) == pytest.approx((cold.loss, cold.cost), rel=1e-3)


def test_one_thread_repeats_exactly():
    first, second = (
        planner.solve(wenzhou(), threads=1, max_loss=9e9, time_limit=120) for _ in "12"
    )
    assert first == second


@pytest.mark.parametrize("options", [{"engine": "gurobi"}, {"budget": -1}, {"gap": np.nan}])
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        planner.solve(tiny(), **options)


def test_the_wenzhou_front():
    growing = []
    front = planner.pareto(wenzhou(), points=8, on_front=growing.append)
    loss, cost = (np.array([getattr(plan, goal) for plan in front]) for goal in ("loss", "cost"))
    assert len(front) == 8 > len(growing[0])
    assert (np.diff(loss) > 0).all() and (np.diff(cost) < 0).all()
    assert loss[0] <= 126_340_000 and (loss[-1], cost[-1]) == (28_222_000_000, 0)
    assert (loss < 0.15 * loss[-1]).sum() >= 3  # even spacing would put two here
    assert all(plan.cost_bound <= plan.cost for plan in front)


@pytest.mark.parametrize("stalls_at", [4, 9, 14])
def test_one_thread_repeats_on_a_machine_that_stalls(stalls_at, monkeypatch):
    def monotonic():
        return time.monotonic() + 450 * (next(looks) >= stalls_at)

    smooth, looks = planner.solve(wenzhou(), threads=1, time_limit=1000), itertools.count()
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=monotonic))
    stalled = planner.solve(wenzhou(), threads=1, time_limit=1000)
    assert stalled.seconds > 450
    assert stalled.trips == smooth.trips
    assert [moment.value for moment in stalled.history] == [m.value for m in smooth.history]


def test_a_held_clock_gets_its_deadlines_back(monkeypatch):
    now = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(clock, "time", now)
    whole = clock.Clock(100, held_until=50)
    short, long = whole.share(0.2), whole.share(0.8)
    now.monotonic = lambda: 49
    assert (short.left, short.longest_call, long.left) == (20, 1, 80)
    now.monotonic = lambda: 50
    assert (short.left, long.left, whole.left) == (0, 30, 50)


def test_a_refusal_keeps_its_english_arguments_and_reads_in_any_language():
    error = pickle.loads(pickle.dumps(budget_too_small(5, 1100)))
    with speaking("es"):
        assert "1.100" in str(error) and "1,100" in error.args[0]
        assert str(planner.UnattainableError("As given", 3)) == "As given"
