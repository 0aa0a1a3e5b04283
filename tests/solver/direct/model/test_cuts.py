import itertools

import numpy as np
import pytest

from planner.solver.direct.model.cuts import RoundingCuts, cover
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.objective import Objective
from tests.cases import tiny
from tests.solver.direct.cases import root_of


def needing(kg):
    base = tiny()
    supply, demand = base.supply.assign(Masks=5000), base.demand.assign(Masks=[kg, 0])
    return Instance.of(tiny(supply=supply, demand=demand).network)


def test_cover_counts_the_remainder_once_a_step():
    assert cover(np.array([0, 200, 900, 1000, 2100, 2300]), 1000, 300).tolist() == [
        *(0, 200, 300, 300, 700, 900)
    ]


@pytest.mark.parametrize("seed", range(20))
def test_no_whole_vehicles_break_a_cover_or_an_excess_row(seed):
    rng = np.random.default_rng(seed)
    capacity, need = rng.integers(300, 2000, 2), rng.uniform(100, 5000)
    for step, counts in itertools.product([*capacity, 250], np.ndindex(5, 5)):
        vehicles, remainder = np.repeat(capacity, counts), need % step
        needed = cover(need, step, remainder)
        unmet = max(0, need - vehicles.sum())
        assert unmet + cover(vehicles, step, remainder).sum() >= needed - 1e-9

        loads = vehicles * rng.random(len(vehicles))
        loads *= need / max(need, loads.sum())
        assert (loads - cover(loads, step, remainder)).sum() <= need - needed + 1e-9


def test_a_need_of_whole_loads_gives_no_cut():
    assert not RoundingCuts.of(needing(2000)).useful.any()
    cuts = RoundingCuts.of(needing(1300))
    assert (cuts.step.tolist(), cuts.remainder[0, 0, 0], cuts.needed[0, 0, 0]) == ([1000], 300, 600)


def test_the_cuts_charge_for_the_whole_last_vehicle():
    instance = needing(1300).with_centers(np.array([True, False]))
    objective = Objective.of(instance, "cost", limit=1300)  # all of it, delivered in an hour
    rent, trip = 100, 100
    assert root_of(instance, objective, rounding_cuts=False).bound == pytest.approx(
        rent + 1.3 * trip
    )
    assert root_of(instance, objective).bound == pytest.approx(rent + 2 * trip)


def test_the_cuts_charge_for_a_last_vehicle_that_only_the_volume_needs():
    bulky = tiny(
        items=tiny().items.assign(m3_per_unit=0.03),
        vehicles=tiny().vehicles.assign(load_m3=12),
        demand=tiny().demand.assign(Masks=[900, 0]),
    )
    instance = Instance.of(bulky.network).with_centers(np.array([True, False]))
    objective = Objective.of(instance, "cost", limit=900)
    assert root_of(instance, objective, rounding_cuts=False).bound == pytest.approx(100 + 225)
    assert root_of(instance, objective).bound == pytest.approx(100 + 300)
