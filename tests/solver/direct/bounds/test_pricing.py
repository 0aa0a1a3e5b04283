from dataclasses import replace

import numpy as np
import pandas as pd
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


def bulky_wenzhou(seed):
    """Five items, some of no volume or of one density, and a vehicle with no limit on volume."""
    base, rng = wenzhou(), np.random.default_rng(seed)
    names = [f"Item {number}" for number in range(5)]

    def with_items(table, amounts):
        return table.drop(columns=base.items["item"]).assign(
            **dict(zip(names, amounts, strict=True))
        )

    m3_per_unit = rng.permutation(
        [0, rng.choice([0, 0.001]), 0.003, 0.012, rng.choice([0.012, 0.02])]
    )
    return base.replace(
        items=pd.DataFrame({"item": names, "m3_per_unit": m3_per_unit}),
        vehicles=base.vehicles.assign(load_m3=base.vehicles["load_kg"] * [0.003, 0.006, np.nan]),
        supply=with_items(base.supply, [1e5] * 5),
        capacity=with_items(base.capacity, [np.nan] * 5),
        demand=with_items(base.demand, rng.uniform(0, 9000, (5, 5))),
    )


def best_of_size(instance, prices, lane, measure=None, size=None):
    """The most that a load within both limits gains, and within `size` in one `measure` too."""
    network, vehicle = instance.network, lane.vehicle.item()
    rows = [(network.kg_per_unit, network.load_kg[vehicle])]
    rows += [(network.m3_per_unit, min(network.load_m3[vehicle], 1e9))]
    terms, limits = zip(*rows, *[(measure, size)] * (size is not None), strict=True)
    bounds = [(0, units) for units in instance.most_per_vehicle(lane)[0]]
    return -linprog(-prices.per_unit(lane)[0], A_ub=terms, b_ub=limits, bounds=bounds).fun


@pytest.mark.parametrize("seed", range(4))
def test_each_lanes_load_is_the_optimum_under_weight_and_volume(seed):
    instance = Instance.of(bulky_wenzhou(seed).network)
    network, prices, lanes = instance.network, random_prices(instance, seed), instance.lanes()[::4]
    vehicles, gain = best_vehicles(instance, prices, RoundingCuts.of(instance), lanes)
    best = [best_of_size(instance, prices, lanes[at : at + 1]) for at in range(len(lanes))]
    gain += prices.per_vehicle(lanes)
    assert gain == pytest.approx(best)
    assert gain == pytest.approx((prices.per_unit(lanes) * vehicles.load).sum(axis=1))
    by_weight = vehicles.weight_kg / lanes.load_kg
    by_volume = vehicles.load @ network.m3_per_unit / network.load_m3[lanes.vehicle]
    assert max(by_weight.max(), by_volume.max()) <= 1 + 1e-11
    assert by_volume.max() == pytest.approx(1)


@pytest.mark.parametrize("seed", range(4))
def test_no_part_load_beats_the_best_under_two_limits_and_excess_cuts(seed):
    instance = Instance.of(bulky_wenzhou(seed).network)
    cuts, prices, lanes = RoundingCuts.of(instance), random_prices(instance, seed), instance.lanes()
    lanes, loss = lanes[seed::23], instance.network.unit_loss.mean()
    prices = replace(prices, excess=cuts.useful_excess * loss * 300 / cuts.step)
    vehicles, gain = best_vehicles(instance, prices, cuts, lanes)
    gain += prices.per_vehicle(lanes)
    charged = cuts.excess(lanes.area, cuts.sizes(vehicles.load)) * prices.excess[lanes.area]
    assert charged.any()
    assert gain == pytest.approx((prices.per_unit(lanes) * vehicles.load).sum(1) - charged.sum(1))
    for at, area in enumerate(lanes.area):
        lead = cuts.measures[cuts.lead[area]]
        for size in np.linspace(0, lead.capacity[lanes.vehicle[at]], 9):
            charge = cuts.excess([area], np.array([[size]]))[0] @ prices.excess[area]
            best = best_of_size(instance, prices, lanes[at : at + 1], lead.size, size)
            assert best - charge <= gain[at] + 1e-7 * best


def test_a_longer_lane_is_kept_where_listed_hours_make_it_faster():
    def centers_to_near(hours):
        roads = tiny().distances.assign(hours=[hours, 0, 0, 0, 0, 0])
        instance = Instance.of(tiny(distances=roads).network)
        (lanes,) = undominated_lanes(instance, Prices.free(instance, instance.network.unit_loss))
        return lanes.center[lanes.area == 0].tolist()

    assert (centers_to_near(1), centers_to_near(5)) == ([0], [0, 1])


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
