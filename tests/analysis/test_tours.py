"""Remedies, rents, sweeps and stress tests of tours, on cases that can be solved on paper."""

import json
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from planner.analysis import remedies as remedies_module
from planner.analysis.remedies import remedies
from planner.analysis.rents import rent_flips
from planner.analysis.stress import Uncertainty, stress
from planner.cli import main
from planner.solver import least_loss_plan, solve
from tests.analysis.cases import centers, depot, without_centers, write_folder
from tests.cases import tiny
from tests.plan.tours import reload, several_stops, tours_scenario

CALM = Uncertainty(0, 0, 0, 0)


def one_truck(**limits):
    """It reaches Near after 1 h and, having reloaded, Far after 4 h: a loss of 17,000."""
    vehicles = tiny().vehicles.assign(**limits)
    return without_centers(supply=depot(2000, 1), vehicles=vehicles, delivery="tours")


def through_hub(annex_km=20, **changes):
    """Both centers lie on the way, unless Annex is further from Depot."""
    roads = tiny().distances.assign(km=[20, 30, 80, annex_km, 30, 80])
    home = pd.DataFrame(
        [("Near", "Depot", 50), ("Far", "Depot", 100)], columns=["from", "to", "km"]
    )
    changes = {"supply": depot(2000, 2), "distances": pd.concat([roads, home])} | changes
    return tiny(delivery="tours", **changes)


def planned(scenario):
    return solve(scenario, threads=1, time_limit=5)


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"max_loads": 1}, "Up to 2 loads instead of 1 (Truck)"),
        ({"shift_hours": 5}, "A shift of 7 hours instead of 5 (Truck)"),
    ],
)
def test_a_limit_of_the_tour_is_eased_and_applying_it_gives_the_loss_promised(limits, words):
    plan = planned(one_truck(**limits))
    remedy = {r.words: r for r in remedies(plan, workers=1).singles}[words]
    assert remedy.loss == pytest.approx(17_000)
    assert planned(remedy.apply(plan)[0]).loss == pytest.approx(17_000, rel=2e-4)


def test_a_vehicle_at_a_center_and_bypassing_are_tried():
    roads = through_hub().distances.replace({"km": {100: 60}})
    found = remedies(planned(through_hub(supply=depot(2000, 1), distances=roads)), workers=1)
    assert "center_vehicle" in {remedy.changes[0].kind for remedy in found.singles}
    assert [remedy.words for remedy in found.other_rules] == ["Letting goods bypass the centers"]


def test_a_direct_plan_is_offered_tours_only_if_it_is_short_of_vehicles():
    [tours] = remedies(planned(without_centers(supply=depot(2000, 1))), workers=1).other_rules
    assert (tours.changes[0].kind, tours.loss) == ("tours", pytest.approx(17_000))
    assert remedies(planned(without_centers()), workers=1).other_rules == ()


def test_what_a_further_search_gains_by_itself_is_no_remedy(monkeypatch):
    def lucky_but_for_the_first(scenario, *, start, seed, **options):
        return several_stops() if start is in_hand else reload()

    in_hand = several_stops()
    monkeypatch.setattr(remedies_module, "least_loss_plan", lucky_but_for_the_first)
    found = remedies(in_hand, workers=1)
    assert found.noise == pytest.approx(in_hand.loss - reload().loss)
    assert found.no_help
    assert found.singles == found.pairs == ()


def test_a_rent_threshold_is_an_estimate_that_covers_the_true_one():
    plan = planned(through_hub(capacity=centers(rent=[437, 60])))
    flips = {flip.center: flip for flip in rent_flips(replace(plan, cost_bound=0), workers=1)}
    assert (flips["Annex"].flips_at, flips["Annex"].give_or_take) == (440, 30)
    assert (flips["Hub"].flips_at, flips["Hub"].give_or_take) == (60, 30)


def test_a_center_that_cuts_the_loss_has_no_threshold():
    hub, annex = rent_flips(planned(through_hub(annex_km=50)), workers=1)
    assert (hub.flips_at, annex.flips_at) == (None, None)
    assert "loss ranks above cost" in hub.reason


def test_roads_between_areas_and_ways_home_fail_too():
    test = stress(several_stops(), samples=1, uncertainty=CALM, workers=1)
    assert {failure.places for failure in test.failures} == {
        ("Hub",), ("Depot", "Hub"), ("Hub", "Near"), ("Near", "Far"), ("Far", "Depot"),
        ("Hub", "Far"),  # not driven, but the route of Far's goods
    }  # fmt: skip
    losses = {failure.places: failure.loss for failure in test.failures}
    assert losses["Depot", "Hub"] <= losses["Hub",]
    assert (
        "no proof of how close it is" in replace(test, mean_gap=0.9, largest_gap=0.95).caveats()[0]
    )


def test_fewer_centers_never_look_better_than_more():
    plan = planned(tours_scenario(fairness=0.8))
    test = stress(plan, samples=4, workers=1)
    for (few, fewer), (many, more) in permutations(enumerate(test.sets), 2):
        if fewer < more:
            for missed, loss in zip(test.guarantees_missed, test.loss, strict=True):
                assert (missed[many], loss[many]) <= (missed[few], loss[few])
    assert len(test.sets) > 1

    cheap_but_unfair = np.where(np.arange(len(test.sets)) > 0, 1.0, 0.0)[None]
    test = replace(test, loss=2 - cheap_but_unfair, guarantees_missed=cheap_but_unfair)
    best, why = test.advice("mean_loss")
    assert (best.name, why.endswith("keeps the guarantees as well.")) == (0, True)


def test_a_failed_center_loses_its_vehicles():
    based = pd.DataFrame({"name": ["Hub"], "Truck": [2]})
    scenario = through_hub(supply=depot(2000, 0), center_vehicles=based, bypass_centers="yes")
    plan = least_loss_plan(scenario)
    test = stress(plan, samples=1, uncertainty=Uncertainty(0, 0, 1, 0), workers=1)
    assert (plan.flows.unmet.sum(), test.need_met[0, 0]) == (0, 0)


def test_the_commands_take_tours_with_no_centers(tmp_path, capfd):
    folder = write_folder(one_truck(), tmp_path)
    assert main(["sweep", folder, "--demand-factor", "0.5,1", "--workers", "1", "--json"]) == 0
    plans = [run["plan"] for run in json.loads(capfd.readouterr().out)["runs"]]
    assert [plan["loss"] for plan in plans] == pytest.approx([2500, 17_000], rel=2e-4)
    assert main(["stress", folder, "--samples", "3", "--workers", "1"]) == 0
    assert "center" not in capfd.readouterr().out.replace("center or road", "")
