"""The presolved problem instance: the whole scenario, or what remains once some trips are fixed."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planner.scenario import Network
from planner.solver.direct.model.lanes import Lanes, Shipments, km_of_routes_to, with_bypass
from planner.solver.direct.model.measures import Measure, measures_of
from planner.solver.tolerances import (
    FEASIBILITY,
    INTEGRALITY,
    NEGLIGIBLE,
    SUM_ERROR,
    whole_part,
)


@dataclass(frozen=True, eq=False)
class Instance:
    """The model's data. Limits are finite and, for pieces, whole.

    `fixed_loss` and `fixed_cost` are constants of the objective: need that cannot be met, and the
    trips that are no longer open to choice.
    """

    network: Network
    need: np.ndarray  # [area, item]
    floor: np.ndarray  # [area, item] the part of the need that must be delivered
    held: np.ndarray  # [area, item] the part of the floor that is promised, and yields to no other
    stock: np.ndarray  # [reserve, item]
    fleet: np.ndarray  # [reserve, vehicle]
    item_room: np.ndarray  # [center, item]
    vehicle_room: np.ndarray  # [center, vehicle]
    rent: np.ndarray  # [center]
    must_open: np.ndarray  # [center]
    may_open: np.ndarray  # [center]
    fixed_loss: float
    fixed_cost: float

    @classmethod
    def of(cls, network: Network) -> Instance:
        def usable(amounts: np.ndarray) -> np.ndarray:
            return np.where(network.whole, whole_part(amounts), amounts)

        may_open = ~network.forced_closed
        if network.forced_open.sum() >= network.max_centers:
            may_open = network.forced_open
        may_open = with_bypass(network, may_open, True)
        carries = _units_per_vehicle(network) > 0
        sends = (usable(network.stock) > 0) & ((network.fleet > 0) @ carries)
        reachable = network.in_range(network.shortest_route_km).T @ sends
        wanted = reachable & ((network.unit_loss > 0) | (network.floor > 0))
        need = usable(network.allowed) * wanted
        # Limits shrink to the most that could flow, as huge coefficients upset the engines.
        stock = np.minimum(usable(network.stock), need.sum(axis=0))
        # On one lane, any two vehicles that are at most half full could be merged.
        useful = np.ceil(
            sum(2 * (need @ each.size).sum() / each.capacity for each in measures_of(network))
        )
        fleet = np.minimum(network.fleet, useful + need.any(axis=1).sum() * may_open.sum())
        item_room = with_bypass(network, usable(network.item_room), np.inf)
        vehicle_room = with_bypass(network, network.vehicle_room, np.inf)
        return cls(
            network=network,
            need=need,
            floor=np.minimum(network.floor, need),
            held=np.zeros(need.shape),
            stock=stock,
            fleet=fleet,
            item_room=np.minimum(item_room, stock.sum(axis=0)),
            vehicle_room=np.minimum(vehicle_room, fleet.sum(axis=0)),
            rent=with_bypass(network, network.rent, 0.0),
            must_open=with_bypass(network, network.forced_open, True),
            may_open=may_open,
            fixed_loss=float((network.unit_loss * (network.need - need)).sum()),
            fixed_cost=0.0,
        )

    def only_floors(self) -> Instance:
        """With no more to deliver than the guarantees."""
        return replace(self, need=self.floor)

    def after(self, fixed: Shipments) -> Instance:
        """What remains once `fixed` is sent."""
        noise = NEGLIGIBLE * self.need
        item_noise = NEGLIGIBLE * self.stock.max(axis=0)
        must_open = self.must_open | fixed.centers_used
        full = must_open.sum() >= self.most_open
        need = _less(self.need, fixed.delivered, noise)
        floor = np.minimum(need, _less(self.floor, fixed.delivered, noise))
        return replace(
            self,
            need=need,
            floor=floor,
            held=np.minimum(floor, _less(self.held, fixed.delivered, noise)),
            stock=_less(self.stock, fixed.stock_used, item_noise),
            fleet=np.floor(_less(self.fleet, fixed.fleet_used, 0) + INTEGRALITY),
            item_room=_less(self.item_room, fixed.items_through, item_noise),
            vehicle_room=np.floor(
                _less(self.vehicle_room, fixed.vehicles_through, 0) + INTEGRALITY
            ),
            must_open=must_open,
            may_open=must_open if full else self.may_open,
            fixed_loss=self.fixed_loss + fixed.waiting_loss,
            fixed_cost=self.fixed_cost + fixed.transport_cost,
        )

    def only(self, areas: np.ndarray) -> Instance:
        """The same problem with nothing more sent outside `areas`, a mask."""
        need = self.need * areas[:, None]
        given_up = float((self.network.unit_loss * (self.need - need)).sum())
        floor, held = self.floor * areas[:, None], self.held * areas[:, None]
        fixed_loss = self.fixed_loss + given_up
        return replace(self, need=need, floor=floor, held=held, fixed_loss=fixed_loss)

    def with_centers(self, centers: np.ndarray) -> Instance:
        """The same problem with exactly these centers rented, a mask."""
        return replace(self, must_open=centers, may_open=centers)

    def with_floors(self, floor: np.ndarray, held: np.ndarray | float = 0.0) -> Instance:
        return replace(self, floor=np.maximum(floor, held), held=np.zeros(floor.shape) + held)

    @cached_property
    def areas(self) -> np.ndarray:
        """Those with any need left."""
        return np.flatnonzero(self.need.any(axis=1))

    @cached_property
    def need_kg(self) -> np.ndarray:
        return self.need @ self.network.kg_per_unit

    @cached_property
    def undecided(self) -> np.ndarray:
        """A mask of the centers that may or may not be rented."""
        return self.may_open & ~self.must_open

    @cached_property
    def forced_cost(self) -> float:
        """The cost of sending nothing more."""
        return self.cost(Shipments.none(self.network))

    @property
    def most_open(self) -> int:
        """How many centers a mask may hold: `max_centers`, and the bypass."""
        return self.network.max_centers + self.network.legs.bypass

    @property
    def pairs_shape(self) -> tuple[int, int]:
        """The shape of an array [center, area]."""
        return len(self.rent), len(self.network.areas)

    @cached_property
    def measures(self) -> tuple[Measure, ...]:
        return measures_of(self.network)

    @cached_property
    def units_per_vehicle(self) -> np.ndarray:
        """[vehicle, item]"""
        return _units_per_vehicle(self.network)

    @cached_property
    def typical_amount(self) -> np.ndarray:
        """[area, item] The need or one full vehicle, whichever is less; the variables' scale."""
        amount = np.minimum(
            self.need, self.units_per_vehicle[self.fleet.any(axis=0)].max(0, initial=0)
        )
        return np.where(amount > 0, amount, 1.0)

    def most_units(self, lanes: Lanes) -> np.ndarray:
        """[lane, item] The most that all vehicles on a lane could usefully carry."""
        most = np.minimum(self.need[lanes.area], self.stock[lanes.reserve])
        np.minimum(most, self.item_room[lanes.center], out=most)
        helps = lanes.hours[:, None] < self.network.max_wait_hours
        return most * (helps | (self.floor[lanes.area] > 0))

    def most_per_vehicle(self, lanes: Lanes) -> np.ndarray:
        """[lane, item]"""
        return np.minimum(self.most_units(lanes), self.units_per_vehicle[lanes.vehicle])

    def capacities(self, lanes: Lanes, per_vehicle: np.ndarray) -> np.ndarray:
        """[measure, lane] The most that a vehicle could use, given its `most_per_vehicle`."""
        return np.array(
            [
                np.minimum(each.capacity[lanes.vehicle], per_vehicle @ each.size)
                for each in self.measures
            ]
        )

    def most_vehicles(self, lanes: Lanes) -> np.ndarray:
        at_hand = self.fleet[lanes.reserve, lanes.vehicle]
        return np.minimum(at_hand, self.vehicle_room[lanes.center, lanes.vehicle])

    def useful_vehicles(self, lanes: Lanes) -> np.ndarray:
        """[lane] An upper bound on its vehicles: enough for all that it could carry."""
        return np.minimum(self.most_vehicles(lanes), lanes.enough_vehicles(self.most_units(lanes)))

    def drivable(self, lanes: Lanes) -> np.ndarray:
        """A mask of the lanes on which a vehicle could still deliver something."""
        return (
            self.network.in_range(lanes.km)
            & self.may_open[lanes.center]
            & (self.most_vehicles(lanes) > 0)
            & self.most_per_vehicle(lanes).any(axis=1)
        )

    def lanes(self, areas: np.ndarray | None = None) -> Lanes:
        """Every drivable lane to `areas`, or to all of them."""
        network = self.network
        areas = self.areas if areas is None else areas
        km = km_of_routes_to(network, areas)
        area, reserve, center, vehicle = np.nonzero(
            (network.in_range(km) & self.may_open)[..., None]
            & (self.fleet[:, None, :] > 0)
            & (self.vehicle_room > 0)
        )
        lanes = Lanes.of(network, areas[area], reserve, center, vehicle)
        return lanes[self.most_per_vehicle(lanes).sum(axis=1) > 0]

    @cached_property
    def lane_count(self) -> int:
        """At least as many as `lanes` would give, without listing them."""
        network, types = self.network, (self.fleet > 0).sum(axis=1)
        centers, areas = np.flatnonzero(self.may_open)[:, None], self.areas
        return sum(
            int(network.in_range(network.legs.route_km(reserve, centers, areas)).sum() * count)
            for reserve, count in enumerate(types)
        )

    def loss(self, shipments: Shipments) -> float:
        unmet = _less(self.need, shipments.delivered, SUM_ERROR * self.need)
        unmet_loss = float((unmet * self.network.unit_loss).sum())
        return self.fixed_loss + shipments.waiting_loss + unmet_loss

    def cost(self, shipments: Shipments) -> float:
        rent = float(self.rent @ (self.must_open | shipments.centers_used))
        return self.fixed_cost + shipments.transport_cost + rent

    def missing(self, shipments: Shipments) -> np.ndarray:
        """[area, item] How far each floor is from being met."""
        return _less(self.floor, shipments.delivered, FEASIBILITY * self.floor)

    def is_feasible(self, shipments: Shipments) -> bool:
        """Whether the shipments stay within every shared limit, and bring what is held."""
        opened = self.must_open | shipments.centers_used
        return bool(
            opened.sum() <= self.most_open
            and not (opened & ~self.may_open).any()
            and (shipments.fleet_used <= self.fleet).all()
            and (shipments.vehicles_through <= self.vehicle_room).all()
            and (shipments.stock_used <= self.stock * (1 + FEASIBILITY)).all()
            and (shipments.items_through <= self.item_room * (1 + FEASIBILITY)).all()
            and (shipments.delivered <= self.need * (1 + FEASIBILITY)).all()
            and not _less(self.held, shipments.delivered, FEASIBILITY * self.held).any()
        )


def _units_per_vehicle(network: Network) -> np.ndarray:
    weight_limit = network.load_kg[:, None] / network.kg_per_unit
    with np.errstate(divide="ignore"):
        units = np.minimum(weight_limit, network.load_m3[:, None] / network.m3_per_unit)
    return np.where(network.whole, whole_part(units), units)


def _less(amount: np.ndarray, used: np.ndarray, noise: np.ndarray | float) -> np.ndarray:
    left = amount - used
    return np.where(left > noise, left, 0.0)
