import numpy as np
import pandas as pd
import pytest

from planner.solver.direct.heuristics.packing import pack
from tests.cases import tiny
from tests.solver.direct.cases import shipments


def packed(vehicles, load, kg, unit="piece", m3=0):
    """Trucks of 1,000 kg and 10 m³ on one lane."""
    names = [f"Item {number}" for number in range(len(load))]
    stocked = dict.fromkeys(names, 1)
    network = tiny(
        items=pd.DataFrame({"item": names, "unit": unit, "kg_per_unit": kg, "m3_per_unit": m3}),
        vehicles=tiny().vehicles.assign(load_m3=10),
        supply=tiny().supply.drop(columns="Masks").assign(**stocked),
        demand=tiny().demand.drop(columns="Masks").assign(**stocked),
    ).network
    return pack(shipments(network, ((0, 0, 0, 0), vehicles, load)))


def each_vehicle(result):
    return sorted(
        np.repeat(result.load / result.count[:, None], result.count.astype(int), 0).tolist()
    )


def test_a_piece_that_fits_only_across_two_vehicles_is_left_out():
    assert each_vehicle(packed(2, [3], [600])) == [[1], [1]]


def test_light_pieces_and_divisible_goods_fill_the_gaps():
    result = packed(2, [2, 2, 200], [600, 300, 1], unit=["piece", "piece", "kg"])
    assert each_vehicle(result) == [pytest.approx([1, 1, 100])] * 2


def test_pieces_are_dealt_evenly_where_first_fit_would_strand_one():
    assert each_vehicle(packed(2, [2, 4], [400, 300])) == [[1, 2], [1, 2]]


def test_an_empty_vehicle_stays_at_home():
    assert packed(5, [1500], [1], unit="kg").count.sum() == 2
    assert packed(5, [4], [400]).count.sum() == 2


def test_a_bulky_piece_needs_its_space_in_one_vehicle():
    assert each_vehicle(packed(2, [3], [1], m3=[6])) == [[1], [1]]


def test_dense_and_bulky_goods_are_mixed_so_that_all_fit():
    result = packed(3, [160, 160], [10, 2], unit=["piece", "l"], m3=[0.02, 0.1])
    assert each_vehicle(result) == [[80, 80]] * 2


@pytest.mark.parametrize("seed", range(15))
def test_enough_vehicles_hold_everything_within_weight_and_volume(seed):
    rng = np.random.default_rng(seed)
    share = rng.choice([0.02, 0.7])
    kg, m3 = rng.uniform(0, 1000 * share, 3), rng.uniform(0, 10 * share, 3) * [1, 1, seed % 2]
    load, unit = np.ceil(rng.uniform(1, 6, 3) / share), ["piece", rng.choice(["piece", "l"]), "l"]
    lane = packed(1, load, kg, unit, m3).lanes
    loads = np.array(
        each_vehicle(packed(lane.enough_vehicles(load[None]).item(), load, kg, unit, m3))
    )
    assert loads.sum(axis=0) == pytest.approx(load)
    assert (loads @ kg <= 1000 + 1e-6).all() and (loads @ m3 <= 10 + 1e-8).all()


def test_a_million_vehicles_pack_as_a_few_groups():
    result = packed(10**6, [2 * 10**6 - 1], [500])
    assert (result.count.tolist(), result.load.sum()) == ([10**6 - 1, 1], 2 * 10**6 - 1)


@pytest.mark.parametrize("seed", range(15))
def test_no_vehicle_is_overloaded_and_no_piece_split_or_invented(seed):
    rng = np.random.default_rng(seed)
    kg, load, vehicles = rng.uniform(1, 700, 3), rng.uniform(1, 12, 3), rng.integers(2, 6)
    load *= min(1, 1000 * vehicles / (load @ kg))
    loads = np.array(each_vehicle(packed(vehicles, load, kg)))
    assert len(loads) <= vehicles
    assert (loads % 1 == 0).all() and (loads.sum(axis=0) <= load).all()
    assert (loads @ kg <= 1000 + 1e-9).all()
    left_out = np.floor(load) > loads.sum(axis=0)
    assert len(loads) == vehicles or not left_out.any()
    assert (kg[left_out] > 1000 - (loads @ kg).min()).all()
