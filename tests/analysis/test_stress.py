import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from planner.analysis.stress import Uncertainty, stress
from planner.analysis.stress.sampling import Roads, draw_samples, under
from planner.cli import main
from planner.scenario import Scenario
from planner.solver import solve
from planner.text.catalogues import PSEUDO
from planner.text.language import speaking
from tests.analysis.cases import centers, depot, twins, without_centers, write_folder
from tests.cases import tiny, tiny_tables
from tests.plan.tours import tours_scenario

CALM = Uncertainty(0, 0, 0, 0)


def run(scenario, budget=None, **options):
    return stress(solve(scenario, budget=budget, threads=1), **{"workers": 1} | options)


def test_samples_follow_the_stated_chances_and_keep_their_order():
    network, uncertainty = tiny().network, Uncertainty(0.2, 0.4, 0.1, 0.3)
    samples = draw_samples(network, uncertainty, 4000, seed=1)
    factors = np.array([sample.need_factors for sample in samples])
    assert factors.mean() == pytest.approx(1.2, abs=0.01)
    assert np.corrcoef(factors.T)[0, 1] > 0.1
    assert np.mean([len(s.failed_centers) for s in samples]) / 2 == pytest.approx(0.1, abs=0.01)
    assert np.mean([len(s.closed_roads) for s in samples]) / 6 == pytest.approx(0.3, abs=0.01)
    assert draw_samples(network, uncertainty, 5, seed=1) == samples[:5]
    assert draw_samples(network, uncertainty, 5, seed=2) != samples[:5]
    alone = draw_samples(network, Uncertainty(0.2, 0, 0, 0), 4000, seed=1)
    assert np.std([sample.need_factors for sample in alone]) == pytest.approx(0.2, abs=0.01)


def test_one_road_serves_both_legs_and_a_place_has_no_road_to_itself():
    towns = pd.DataFrame({"name": ["A", "B"], "lat": [0, 0], "lon": [1, 2]})
    tables = tiny_tables() | dict.fromkeys(("supply", "capacity", "demand"), towns)
    del tables["distances"]
    roads = Roads.of(Scenario(tables).network)
    assert roads.inbound.tolist() == roads.outbound.tolist() == [[-1, 0], [0, -1]]


def test_any_road_of_a_tour_closes_both_ways_as_often_as_stated():
    network = tours_scenario().network
    places = np.arange(len(network.places))
    samples = draw_samples(network, Uncertainty(0, 0, 0, 0.3), 300, seed=1)
    closed = np.isinf([under(network, s).legs.measure(places[:, None], places).km for s in samples])
    assert (closed == closed.transpose(0, 2, 1)).all()
    assert closed.mean(axis=0) == pytest.approx(0.3 * (1 - np.eye(len(places))), abs=0.1)


def test_further_roads_leave_the_rest_of_each_sample_as_it_was():
    tours, direct = (
        draw_samples(scenario.network, Uncertainty(), 20, seed=4)
        for scenario in (tours_scenario(), tours_scenario(delivery="direct", bypass_centers="no"))
    )
    assert [replace(sample, other_roads=None) for sample in tours] == direct


def test_a_direct_plan_with_no_centers_loses_its_own_roads():
    test = run(without_centers(), samples=4, uncertainty=Uncertainty(0, 0, 0, 1))
    assert test.need_met.tolist() == [[0]] * 4
    failures = {failure.places: failure.loss for failure in test.failures}
    assert failures == pytest.approx({("Depot", "Near"): 104e3, ("Depot", "Far"): 101e3})
    assert "centers" not in test.findings()[0]


def test_with_nothing_uncertain_every_sample_is_the_plan():
    test = run(tiny(), samples=30, uncertainty=CALM)
    assert test.loss[:, 0] == pytest.approx([53_000] * 30)
    assert test.center_sets["best_on_average"].tolist() == [True, False, False]


def test_a_clearly_worse_set_is_ruled_out_early_and_named():
    test = run(tiny(), samples=50, uncertainty=CALM)
    assert list(map(str, test.sets.values())) == ["The plan's centers", "Add Annex"]
    assert test.to_dict()["ruled_out"] == [
        {"label": "Annex instead of Hub", "added_mean_loss": pytest.approx(5500)}
    ]
    assert test.loss.shape == (50, 2)


def test_each_loss_is_that_of_the_sampled_tables_solved_afresh():
    scenario, uncertainty = tiny(supply=depot(2500)), Uncertainty(0.3, 0.5, 0.3, 0.15)
    test = run(scenario, samples=10, seed=3, uncertainty=uncertainty)
    roads = Roads.of(scenario.network)
    rows = [roads.inbound[0, 0], *roads.outbound[0], roads.inbound[0, 1], *roads.outbound[1]]
    samples = draw_samples(scenario.network, uncertainty, 10, seed=3)
    for sample, losses in zip(samples, test.loss, strict=True):
        distances = scenario.distances.astype(object)
        distances.loc[np.isin(rows, sample.closed_roads), "km"] = "closed"
        demand = scenario.demand.assign(Masks=1000 * np.array(sample.need_factors))
        for rented, loss in zip(test.sets, losses, strict=True):
            status = ["open" if at in rented - sample.failed_centers else "closed" for at in (0, 1)]
            variant = scenario.replace(
                demand=demand, distances=distances, capacity=centers(status=status)
            )
            assert loss == pytest.approx(solve(variant, threads=1).loss, rel=6e-3)


def test_single_failures_are_ranked_by_the_loss_after_replanning():
    failures = {f.places: f.loss for f in run(tiny(), samples=1, uncertainty=CALM).failures}
    assert failures == pytest.approx(
        {("Hub",): 2e5, ("Depot", "Hub"): 2e5, ("Hub", "Near"): 104e3, ("Hub", "Far"): 101e3}
    )
    assert list(failures.values()) == sorted(failures.values(), reverse=True)


def test_a_spare_center_is_advised_only_where_centers_fail_and_it_is_allowed():
    risky = {"samples": 40, "uncertainty": Uncertainty(0, 0, 0.3, 0)}
    for measure in ("mean_loss", "worst_tenth_loss"):
        safe = run(twins([100, 60]), samples=10, uncertainty=Uncertainty(0.2, 0.3, 0, 0))
        assert safe.advice(measure)[0]["centers"] == ["Annex"]
    best, why = run(twins([100, 60]), **risky).advice("mean_loss")
    assert best["centers"] == ["Hub", "Annex"]
    assert why.endswith("for 100 more rent.")
    assert max(map(len, run(twins([100, 60], max_centers=1), **risky).sets)) == 1
    assert len(run(tiny(capacity=centers(status=["open", "closed"])), **risky).sets) == 1


def test_the_budget_and_the_guarantees_stay_in_force():
    assert run(tiny(), budget=205, samples=1, uncertainty=CALM).loss[0, 0] == pytest.approx(101e3)
    fair = run(tiny(fairness=1), samples=1, uncertainty=CALM)
    assert fair.by_area[0] == pytest.approx([0.75, 0.75])


def test_a_plan_that_sends_nothing_can_be_tested():
    test = run(tiny(supply=depot(masks=0)), samples=2)
    assert json.loads(json.dumps(test.to_dict(), allow_nan=False))["need_met"]["max"] == 0
    assert test.findings()


def test_the_command_repeats_whatever_the_number_of_workers(tmp_path, capfd):
    command = ["stress", write_folder(tiny(), tmp_path), "--samples", "12", "--seed"]
    printed = []
    for seed, workers in ("51", "52", "61"):
        assert main([*command, seed, "--workers", workers, "--json"]) == 0
        printed.append(capfd.readouterr().out)
    assert printed[0] == printed[1] != printed[2]
    result = json.loads(printed[0])
    losses = sorted(sample["loss"] for sample in result["runs"])
    assert result["loss"]["worst_tenth"] == pytest.approx(np.mean(losses[-2:]))
    assert result["failures"][0]["places"] == ["Hub"]

    assert main([*command, "5", "--workers", "1"]) == 0
    assert "The single failure that hurts most: Hub fails." in capfd.readouterr().out


def test_the_sets_are_named_for_the_reader_and_the_json_is_english():
    with speaking(PSEUDO):
        test = run(tiny(), samples=50, uncertainty=CALM)
        labels, screening, data = test.center_sets["label"], test.screening(), test.to_dict()
    assert set(labels).isdisjoint(test.center_sets["label"])
    assert "instead of" in test.screening()
    assert "instead of" not in screening
    assert data == test.to_dict()
