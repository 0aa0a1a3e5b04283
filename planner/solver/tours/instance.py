"""A network as the kernel's arrays."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from planner.scenario import Network
from planner.scenario.network import RADIUS_SLACK_KM
from planner.solver.parameters import PENALTIES
from planner.solver.tolerances import NEGLIGIBLE, whole_part
from planner.solver.tours.kernel import arrays
from planner.solver.tours.kernel.arrays import Data, State
from planner.solver.tours.parameters import ANNEALING, CAPACITY, STEP

_UNLIMITED_LOADS = 10**9
_ROWS_AT_ONCE = 500  # of the matrix of legs, whose measuring takes several times its memory


@dataclass(frozen=True, eq=False)
class TourInstance:
    """The data that all chains share. Pieces are whole, and each vehicle is one that could help."""

    network: Network
    data: Data
    home: np.ndarray  # [vehicle] a place
    vehicle_type: np.ndarray  # [vehicle]
    most: np.ndarray  # [area, item] the need that could be met, and is worth meeting
    floor: np.ndarray  # [area, item] the part of it that is promised or guaranteed

    @classmethod
    def of(cls, network: Network) -> TourInstance:
        stock = _usable(network, network.stock)
        reachable = network.in_range(network.shortest_route_km).T @ (stock > 0)
        wanted = reachable & ((network.unit_loss > 0) | (network.floor > 0))
        most = _usable(network, network.allowed) * wanted
        fleet = _useful_fleet(network, most)
        home, vehicle_type = np.nonzero(fleet)
        counts = fleet[home, vehicle_type]
        km, least_hours = _all_legs(network)
        areas, depots = network.places_of("area"), len(fleet)
        item_limits = np.vstack([stock, _usable(network, network.item_room)])
        call_limits = np.vstack([np.full(network.fleet.shape, np.inf), network.vehicle_room])
        limits = np.hstack([item_limits, call_limits])
        slices = PENALTIES.shortfall_growth ** np.arange(PENALTIES.shortfall_slices)
        to_areas = km[:, areas].copy()
        np.fill_diagonal(to_areas[depots:], -1)
        data = Data(
            km=km,
            km_into=km if np.array_equal(km, km.T) else km.T.copy(),
            least_hours=least_hours,
            items=_items(network),
            types=_vehicle_types(network),
            fleets=_records(arrays.FLEET, first=counts.cumsum() - counts, count=counts),
            neighbours=_nearest(to_areas, CAPACITY.neighbours),
            near_reserves=_nearest(network.shortest_route_km.T, len(network.reserves)),
            limits=np.vstack([limits, np.full(limits.shape[1], np.inf)]),
            slice_prices=np.append(0, slices.cumsum()),
        )
        return cls(
            network=network,
            data=data,
            home=home.repeat(counts),
            vehicle_type=vehicle_type.repeat(counts),
            most=most,
            floor=np.minimum(network.floor, most),
        )

    @property
    def no_center(self) -> int:
        """The depot that stands for none. It is also the number of the first area."""
        return len(self.network.reserves) + len(self.network.centers)

    @cached_property
    def area_count(self) -> int:
        """How many areas could get anything."""
        return int(self.most.any(axis=1).sum())

    @property
    def can_deliver(self) -> bool:
        return bool(self.most.any() and self.network.visits_areas[self.vehicle_type].any())

    @property
    def forced_cost(self) -> float:
        return float(self.network.rent @ self.network.forced_open)

    def new_state(self, seed: list[int]) -> State:
        """An empty solution, with its own random numbers."""
        network, vehicles = self.network, len(self.home)
        areas, items = network.need.shape
        rows, stops = arrays.COPIES * vehicles, self._stops_per_vehicle()
        no_reserve = np.zeros(len(network.reserves))
        depots = _records(
            arrays.DEPOT,
            rent=np.concatenate([no_reserve, network.rent, [0]]),
            is_forced=np.concatenate([no_reserve, network.forced_open, [0]]),
            is_allowed=np.concatenate([no_reserve, ~network.forced_closed, [network.legs.bypass]]),
        )
        listed = 2 * vehicles + CAPACITY.most_feeds + STEP.neighbours_scanned + 1
        return State(
            search=self._search(seed),
            vehicles=_records(
                arrays.VEHICLE,
                home=np.tile(self.home, arrays.COPIES),
                type=np.tile(self.vehicle_type, arrays.COPIES),
            ),
            stops=np.zeros((rows, stops), arrays.STOP),
            loads=np.zeros((rows, stops, items)),
            needs=_records(arrays.NEED, need=network.need, worth=network.unit_loss),
            areas=_records(arrays.AREA_STATE, depot_km=network.shortest_route_km.min(axis=0)),
            visits=np.zeros((areas, vehicles), np.int16),
            depots=depots,
            left=self.data.limits.copy(),
            feeds=np.zeros(CAPACITY.most_feeds, arrays.FEED),
            lists=np.zeros((arrays.LISTS, max(areas, listed)), np.int32),
            sources=np.zeros(2 * STEP.reserves_tried + CAPACITY.most_feeds, arrays.SOURCE),
            option=np.zeros(1, arrays.OPTION),
            amounts=np.zeros((2, items)),
        )

    def _search(self, seed: list[int]) -> np.ndarray:
        network = self.network
        search = _records(
            arrays.SEARCH,
            random=np.random.SeedSequence(seed).generate_state(1, np.uint64),
            reserves=len(network.reserves),
            no_center=self.no_center,
            first_area=self.no_center,
            vehicles=len(self.home),
            max_centers=min(network.max_centers, len(network.centers)),
            power=network.waiting_power,
            radius=network.radius_km + RADIUS_SLACK_KM,
            least_max_wait=network.max_wait_hours.min(),
            hours_per_km=1 / np.median(network.speed_kmh),
            wild_chance=min(ANNEALING.most_wild_chance, ANNEALING.wild_steps / len(network.areas)),
            worst_loss=network.worst_loss,
            shortfall_noise=NEGLIGIBLE * (network.floor @ network.kg_per_unit).sum(),
        )
        for name, value in asdict(STEP).items():
            search["tuning"][name] = value
        return search

    def _stops_per_vehicle(self) -> int:
        delivering = self.vehicle_type[self.network.visits_areas[self.vehicle_type]]
        loads = _full_loads(self.network, self.most)[delivering].max(initial=0)
        stops = 2 * (self.area_count + loads)
        even_share = stops / max(1, len(delivering))
        room = CAPACITY.stops_factor * even_share + min(2 * stops, CAPACITY.spare_stops)
        return int(min(room, CAPACITY.most_stops / max(1, len(self.home)))) + STEP.most_feeding + 4


def _usable(network: Network, amounts: np.ndarray) -> np.ndarray:
    return np.where(network.whole, whole_part(amounts), amounts)


def _full_loads(network: Network, amounts: np.ndarray) -> np.ndarray:
    """[vehicle type] How many of its loads these amounts make, by weight or by volume."""
    total = amounts.sum(axis=0)
    by_weight = total @ network.kg_per_unit / network.load_kg
    return np.ceil(np.maximum(by_weight, total @ network.m3_per_unit / network.load_m3))


def _useful_fleet(network: Network, most: np.ndarray) -> np.ndarray:
    """[depot, vehicle type] No more than one for each area and two for each full load."""
    fleet = np.vstack([network.fleet, network.center_fleet * ~network.forced_closed[:, None]])
    useful = most.any(axis=1).sum() + 2 * _full_loads(network, most)
    fleet = np.minimum(fleet, useful) * (network.max_loads > 0)
    return np.ceil(fleet * min(1, CAPACITY.most_vehicles / max(1, fleet.sum()))).astype(int)


def _all_legs(network: Network) -> tuple[np.ndarray, np.ndarray]:
    places = np.arange(len(network.places))
    km = np.empty((len(places), len(places)))
    least_hours = np.zeros(km.shape if network.legs.lists_hours else (0, 0))
    for first in range(0, len(places), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        lengths = network.legs.measure(places[rows, None], places)
        km[rows] = lengths.km
        if len(least_hours):
            least_hours[rows] = lengths.least_hours
    for matrix in (km, least_hours):  # two stops at one place are one stop
        np.fill_diagonal(matrix, 0)
    return km, least_hours


def _items(network: Network) -> np.ndarray:
    fleet = network.fleet.sum(axis=0) + network.center_fleet.sum(axis=0) + NEGLIGIBLE
    kg, m3 = (
        network.kg_per_unit / (fleet @ network.load_kg),
        network.m3_per_unit / (fleet @ network.load_m3),
    )
    room = np.column_stack([np.maximum(kg, m3), kg, m3 + NEGLIGIBLE * kg])
    items = _records(
        arrays.ITEM,
        kg=network.kg_per_unit,
        m3=network.m3_per_unit,
        is_whole=network.whole,
        max_wait=network.max_wait_hours,
        urgency=network.max_wait_hours**-network.waiting_power,
    )
    worth = network.importance * network.max_loss
    items["by_density"] = np.argsort(-worth[:, None] / room, axis=0, kind="stable")
    return items


def _vehicle_types(network: Network) -> np.ndarray:
    return _records(
        arrays.VEHICLE_TYPE,
        kg=network.load_kg,
        m3=network.load_m3,
        per_km=network.cost_per_km,
        hire=network.hire,
        hours_per_km=1 / network.speed_kmh,
        stop_hours=network.stop_hours,
        shift_hours=network.shift_hours,
        max_loads=np.minimum(network.max_loads, _UNLIMITED_LOADS),
        visits_areas=network.visits_areas,
    )


def _nearest(km: np.ndarray, count: int) -> np.ndarray:
    return np.ascontiguousarray(np.argsort(km, axis=1, kind="stable")[:, :count], dtype=np.int32)


def _records(dtype: np.dtype, **fields: Any) -> np.ndarray:
    records = np.zeros(np.broadcast_shapes(*map(np.shape, fields.values())), dtype)
    for name, values in fields.items():
        records[name] = values
    return records
