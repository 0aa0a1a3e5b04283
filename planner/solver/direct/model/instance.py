"""What is left to decide: the whole scenario at first, the remainder once some trips are fixed."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planner.scenario import Network
from planner.solver.direct.model.lanes import Lanes, Shipments

DUST = 1e-9
"""A share so small that it can only be rounding error."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Limits are finite and, for pieces, whole. Need that cannot be met is in `fixed_loss`."""

    network: Network
    need: np.ndarray  # [area, item]
    floor: np.ndarray  # [area, item] the part of the need that fairness guarantees
    stock: np.ndarray
    fleet: np.ndarray
    item_room: np.ndarray
    vehicle_room: np.ndarray
    must_open: np.ndarray
    may_open: np.ndarray
    fixed_loss: float
    fixed_cost: float

    @classmethod
    def of(cls, network: Network) -> Problem:
        def usable(amounts: np.ndarray) -> np.ndarray:
            return np.where(network.whole, np.floor(amounts * (1 + 1e-13)), amounts)

        may_open = ~network.forced_closed
        if network.forced_open.sum() >= network.max_centers:
            may_open = network.forced_open
        carries = ~network.whole | (network.kg_per_unit <= network.load_kg[:, None] * (1 + 1e-13))
        sends = (usable(network.stock) > 0) & ((network.fleet > 0) @ carries)
        reachable = network.in_range(network.shortest_route_km).T @ sends
        wanted = reachable & ((network.unit_loss > 0) | (network.guarantee > 0))
        need = usable(network.need) * wanted
        # Limits shrink to the most that could flow, as huge coefficients upset the engines.
        stock = np.minimum(usable(network.stock), need.sum(axis=0))
        # On one lane, any two vehicles that are at most half full could be merged.
        useful = np.ceil(2 * (need @ network.kg_per_unit).sum() / network.load_kg)
        fleet = np.minimum(network.fleet, useful + need.any(axis=1).sum() * may_open.sum())
        return cls(
            network=network,
            need=need,
            floor=np.minimum(network.guarantee, need),
            stock=stock,
            fleet=fleet,
            item_room=np.minimum(usable(network.item_room), stock.sum(axis=0)),
            vehicle_room=np.minimum(network.vehicle_room, fleet.sum(axis=0)),
            must_open=network.forced_open,
            may_open=may_open,
            fixed_loss=float((network.unit_loss * (network.need - need)).sum()),
            fixed_cost=0.0,
        )

    def after(self, fixed: Shipments) -> Problem:
        """What remains once `fixed` is sent."""
        dust = DUST * self.need
        item_dust = DUST * self.stock.max(axis=0)
        must_open = self.must_open | fixed.centers_used
        full = must_open.sum() >= self.network.max_centers
        need = _less(self.need, fixed.delivered, dust)
        return replace(
            self,
            need=need,
            floor=np.minimum(need, _less(self.floor, fixed.delivered, dust)),
            stock=_less(self.stock, fixed.stock_used, item_dust),
            fleet=np.floor(_less(self.fleet, fixed.fleet_used, 0) + 1e-6),
            item_room=_less(self.item_room, fixed.items_through, item_dust),
            vehicle_room=np.floor(_less(self.vehicle_room, fixed.vehicles_through, 0) + 1e-6),
            must_open=must_open,
            may_open=must_open if full else self.may_open,
            fixed_loss=self.fixed_loss + fixed.waiting_loss,
            fixed_cost=self.fixed_cost + fixed.transport_cost,
        )

    def only(self, areas: np.ndarray) -> Problem:
        """The same problem with nothing more sent outside `areas`, a mask."""
        need = self.need * areas[:, None]
        given_up = float((self.network.unit_loss * (self.need - need)).sum())
        floor = self.floor * areas[:, None]
        return replace(self, need=need, floor=floor, fixed_loss=self.fixed_loss + given_up)

    def with_centers(self, centers: np.ndarray) -> Problem:
        """The same problem with exactly these centers rented, a mask."""
        return replace(self, must_open=centers, may_open=centers)

    def with_floors(self, floor: np.ndarray) -> Problem:
        return replace(self, floor=floor)

    @cached_property
    def areas(self) -> np.ndarray:
        """Those with any need left."""
        return np.flatnonzero(self.need.any(axis=1))

    @cached_property
    def need_kg(self) -> np.ndarray:
        return self.need @ self.network.kg_per_unit

    @cached_property
    def undecided(self) -> np.ndarray:
        return self.may_open & ~self.must_open

    @cached_property
    def units_per_vehicle(self) -> np.ndarray:
        """[vehicle, item]"""
        units = self.network.load_kg[:, None] / self.network.kg_per_unit
        return np.where(self.network.whole, np.floor(units * (1 + 1e-13)), units)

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

    def most_vehicles(self, lanes: Lanes) -> np.ndarray:
        at_hand = self.fleet[lanes.reserve, lanes.vehicle]
        return np.minimum(at_hand, self.vehicle_room[lanes.center, lanes.vehicle])

    def useful_vehicles(self, lanes: Lanes) -> np.ndarray:
        """No lane needs more vehicles than surely hold all that it could carry."""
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
        km = (
            network.legs.km("reserve", "center")
            + network.legs.km("center", "area").T[areas, None, :]
        )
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
        outbound = network.legs.km("center", "area")[self.may_open][:, self.areas]
        return sum(
            int(network.in_range(inbound[:, None] + outbound).sum() * count)
            for inbound, count in zip(
                network.legs.km("reserve", "center")[:, self.may_open], types, strict=True
            )
        )

    def loss(self, shipments: Shipments) -> float:
        unmet = _less(self.need, shipments.delivered, 1e-12 * self.need)
        unmet_loss = float((unmet * self.network.unit_loss).sum())
        return self.fixed_loss + shipments.waiting_loss + unmet_loss

    def cost(self, shipments: Shipments) -> float:
        rent = float(self.network.rent @ (self.must_open | shipments.centers_used))
        return self.fixed_cost + shipments.transport_cost + rent

    def missing(self, shipments: Shipments) -> np.ndarray:
        """[area, item] How far each floor is from being met."""
        return _less(self.floor, shipments.delivered, 1e-7 * self.floor)

    def admits(self, shipments: Shipments) -> bool:
        """Whether the shipments stay within every shared limit."""
        opened = self.must_open | shipments.centers_used
        return bool(
            opened.sum() <= self.network.max_centers
            and not (opened & ~self.may_open).any()
            and (shipments.fleet_used <= self.fleet).all()
            and (shipments.vehicles_through <= self.vehicle_room).all()
            and (shipments.stock_used <= self.stock * (1 + 1e-7)).all()
            and (shipments.items_through <= self.item_room * (1 + 1e-7)).all()
            and (shipments.delivered <= self.need * (1 + 1e-7)).all()
        )


def _less(amount: np.ndarray, used: np.ndarray, dust: np.ndarray | float) -> np.ndarray:
    left = amount - used
    return np.where(left > dust, left, 0.0)
