from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from planner.solver.direct.bounds.pricing import Prices, best_vehicles, undominated_lanes
from planner.solver.direct.model.cuts import RoundingCuts
from planner.solver.direct.model.instance import Instance
from tests.cases import tiny, wenzhou


def random_prices(instance, seed):
    rng, network = np.random.default_rng(seed), instance.network
    worth = network.unit_loss.mean(axis=0)
    return replace(
        Prices.free(instance, network.unit_loss * rng.random(instance.need.shape)),
        cost=rng.uniform(0, 5),
        stock=worth * rng.random(instance.stock.shape) / 2,
        fleet=worth.min() * 1000 * rng.random(instance.fleet.shape),
    )


@pytest.mark.parametrize("seed", range(3))
def test_each_lanes_load_is_the_optimum_of_its_knapsack(seed):
    instance = Instance.of(wenzhou().network)
    prices, lanes = random_prices(instance, seed), instance.lanes()[seed::3]
    vehicles, gain = best_vehicles(instance, prices, RoundingCuts.of(instance), lanes)
    per_unit, charge = prices.per_unit(lanes), prices.per_vehicle(lanes)
    for at, most in enumerate(instance.most_per_vehicle(lanes)):
        best = linprog(
            -per_unit[at],
            A_ub=[instance.network.kg_per_unit],
            b_ub=[lanes.load_kg[at]],
            bounds=[(0, units) for units in most],
        )
        assert gain[at] == pytest.approx(-best.fun - charge[at])
    assert gain == pytest.approx((per_unit * vehicles.load).sum(axis=1) - charge)
    assert (vehicles.weight_kg <= lanes.load_kg * (1 + 1e-12)).all()


def test_a_priced_excess_cut_makes_the_remainder_the_best_load():
    instance = Instance.of(tiny(demand=tiny().demand.assign(Masks=[1300, 0])).network)
    cuts, lane = RoundingCuts.of(instance), instance.lanes()[:1]
    free = Prices.free(instance, instance.network.unit_loss)
    for price, kg, gain in ((50, 1000, 99 * 1000 - 50 * 700), (200, 300, 99 * 300)):
        prices = replace(free, excess=np.full((2, 1), price))
        vehicle, found = best_vehicles(instance, prices, cuts, lane)
        assert (vehicle.weight_kg.item(), found.item()) == pytest.approx((kg, gain))


@pytest.mark.parametrize("seed", range(3))
def test_leaving_out_dominated_lanes_loses_no_best_column(seed):
    instance = Instance.of(wenzhou().network)
    prices, cuts = random_prices(instance, seed), RoundingCuts.of(instance)
    prices.item_room[0] = seed * 100  # a price on a center makes the detours around it matter

    def best_by_source(lanes):
        vehicles, gain = best_vehicles(instance, prices, cuts, lanes)
        return dict(sorted(zip(vehicles.lanes.source.tolist(), gain.clip(0), strict=True)))

    (kept,) = undominated_lanes(instance, prices)
    assert len(kept) < len(instance.lanes())
    assert best_by_source(kept) == pytest.approx(best_by_source(instance.lanes()))
