"""What a plan leaves over of one item, and the causes that trips and tours have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from planner.plan import Plan
from planner.scenario import Network
from planner.text.formatting import money, number, percent, quantity, significant, unit_name
from planner.text.language import marked, sentences, tr

CAUSES = {
    "stock": marked("Too little stock"),
    "range": marked("Out of range"),
    "no_tour": marked("Beyond any tour"),
    "vehicles": marked("No vehicles"),
    "shift": marked("No hours left"),
    "loads": marked("No loads left"),
    "way_home": marked("No way home"),
    "center": marked("A full center"),
    "center_limit": marked("The limit on centers"),
    "budget": marked("The budget"),
    "late": marked("Too late to help"),
    "saving": marked("Not worth the cost"),
    "pieces": marked("Part of a piece"),
    "promise": marked("Limited by a promise"),
    "search": marked("More time to plan"),
}
_DUST = 1e-7
_NEARLY_FULL = 0.9  # of the payload: above this, more cargo space would add little

Cause = tuple[str, str]  # a key of CAUSES, and a sentence
Option = tuple[float, float, float]  # of one more delivery: its arrival, cost and load in units


class Shortfall(NamedTuple):
    """`parts` splits what is still needed by cause, and `cause` is the one to tell first."""

    area: int
    cause: str
    reason: str
    parts: dict[str, float]


@dataclass(frozen=True)
class Routes:
    """[area] The shortest route from some reserves through some centers."""

    km: np.ndarray
    reserve: np.ndarray
    center: np.ndarray
    usable: np.ndarray


def shortest_routes(network: Network, reserves: np.ndarray, centers: np.ndarray) -> Routes:
    """`reserves` and `centers` are masks."""
    km, reserve, center = network.legs.shortest_routes(reserves, centers)
    return Routes(km=km, reserve=reserve, center=center, usable=network.in_range(km))


class Leftovers(ABC):
    """The stock, room and cargo space that a plan leaves for sending more of one item."""

    # Messages on what sending more would take.
    over_budget: ClassVar[str]
    not_worth_it: ClassVar[str]
    nothing_in_the_way: ClassVar[str]

    def __init__(self, plan: Plan, item: int) -> None:
        network, flows = plan.scenario.network, plan.flows
        self.plan, self.network, self.item = plan, network, item
        self.name = network.items[item]
        stock, through = network.stock[:, item], flows.items_through[:, item]
        self.unsent = stock - flows.stock_used[:, item]
        self.left = self._some(self.unsent, stock)
        self.left_in_all = float(self.unsent[self.left].sum())
        self.stock, self.need = stock.sum(), network.need[:, item].sum()
        self.sent = flows.stock_used[:, item].sum()
        self.is_held = bool(self._some(stock, stock).any())
        self.is_scarce = bool(self.stock < (1 - _DUST) * network.allowed[:, item].sum())
        self.withheld = (network.need - network.allowed)[:, item]
        self.unmet = np.maximum(flows.unmet[:, item] - self.withheld, 0)  # and may be sent
        self.unmet[self.unmet < _DUST * self.withheld] = 0
        self.has_room = self._some(network.item_room[:, item] - through, through)
        self.berths = network.vehicle_room > flows.vehicles_through  # [center, vehicle]
        self.allowed = ~network.forced_closed
        self.rented = np.isin(network.centers, plan.open_centers)
        self.may_rent = len(plan.open_centers) < network.max_centers
        self.reach = network.in_range(network.shortest_route_km)  # [reserve, area]
        self.from_holders = shortest_routes(network, self._some(stock, stock), self.allowed)
        self.from_leftovers = shortest_routes(network, self.left, self.allowed)

        self.full_load = np.minimum(*self._units_in(network.load_kg, network.load_m3))  # [vehicle]
        self.carries = self._some(self.full_load, self.full_load)
        vehicle, count = flows.leg_vehicle, flows.leg_count
        by_weight, by_volume = self._units_in(
            network.load_kg[vehicle] - flows.leg_kg / count,
            network.load_m3[vehicle] - flows.leg_m3 / count,
        )
        self.space = np.minimum(by_weight, by_volume)  # [leg] in units, on each of its vehicles
        self.has_space = self._some(self.space, self.full_load[vehicle])
        self.full_by_volume = self.carries[vehicle] & (flows.leg_weight_share < _NEARLY_FULL)
        self.full_by_volume &= ~self._some(by_volume, self.full_load[vehicle])

    def explain(self, out_of_reach: Mapping[int, Cause]) -> Iterator[Shortfall]:
        """One for each area that goes short."""
        unmet, short = self.unmet, np.flatnonzero(self.plan.flows.unmet[:, self.item]).tolist()
        covered = self._share_out_unsent(short) if self.is_scarce else unmet
        for area in short:
            if not unmet[area]:
                yield self._limited_by_promise(area)
                continue
            barrier = out_of_reach.get(area) or self._barrier(area)
            held_back = covered[area] if barrier else 0.0
            # Where even more stock would not get there, that is the first thing to know.
            is_cut_off = area in out_of_reach or not self.from_holders.usable[area]
            parts = {"stock": unmet[area] - held_back, "promise": self.withheld[area]}
            if barrier and held_back:
                parts[barrier[0]] = held_back
            if barrier and (is_cut_off or held_back >= unmet[area] / 2):
                cause, reason = barrier[0], sentences(barrier[1], self._also_scarce())
            else:
                cause, reason = "stock", self._too_little(area)
                owed = self.plan.flows.below_guarantee[area, self.item]
                if barrier and (held_back or owed or self.left_in_all >= unmet[area] / 2):
                    left = quantity(self.left_in_all, self.network.units[self.item])
                    unsent = tr("Left unsent: {quantity}.", quantity=left)
                    reason = sentences(reason, unsent, barrier[1])
            yield Shortfall(area, cause, reason, parts)

    def _limited_by_promise(self, area: int) -> Shortfall:
        most = quantity(self.network.at_most[area, self.item], self.network.units[self.item])
        reason = tr("A promise limits it to {quantity}.", quantity=most)
        return Shortfall(area, "promise", reason, {"promise": self.withheld[area]})

    def _share_out_unsent(self, short: list[int]) -> np.ndarray:
        """[area] What the unsent stock could cover: the greatest loss first, and in range first."""
        network, reach, unmet = self.network, self.reach, self.unmet
        worth, km = network.unit_loss[:, self.item], self.from_leftovers.km
        by_worth = sorted(short, key=lambda area: (-worth[area], km[area]))
        out_of_range = sorted(by_worth, key=lambda area: self.from_holders.usable[area])
        # A reserve that few areas can draw on goes first, so that its stock is not left stranded.
        reserves = np.flatnonzero(self.left)
        reserves = reserves[np.argsort(reach[reserves][:, short].sum(axis=1), kind="stable")]
        wanted, unsent = unmet.copy(), self.unsent.copy()
        for areas, allowed in ((by_worth, reach), (out_of_range, np.ones_like(reach))):
            for area in areas:
                for reserve in reserves[allowed[reserves, area] & (unsent[reserves] > 0)]:
                    taken = min(unsent[reserve], wanted[area])
                    wanted[area] -= taken
                    unsent[reserve] -= taken
        return unmet - wanted

    def _barrier(self, area: int) -> Cause | None:
        """What keeps stock from the area, other than there being too little."""
        is_whole, unmet = self.network.whole[self.item], self.unmet[area]
        if not self.is_held:
            return None
        if is_whole and unmet < 1 - _DUST:
            return "pieces", tr("Less than one is still needed, and pieces ship whole.")
        if self.from_leftovers.usable[area]:
            return self._obstacle(area)
        if not self.from_holders.usable[area]:
            lack = tr("No reserve in range holds {item}.", item=self.name)
            return "range", sentences(lack, self._far_away(self.from_holders, area))
        if self.left.any():
            return self._with_stock_beyond_range(area)
        if is_whole and not self.is_scarce:
            return "pieces", tr("No reserve has a whole one left, and pieces ship whole.")
        return None

    def _obstacle(self, area: int) -> Cause:
        """Why stock that is left in range does not go there."""
        if not self.carries.any():
            unit = unit_name(1, self.network.units[self.item])
            reason = tr("No vehicle can carry one {unit} of {item}.", unit=unit, item=self.name)
            return "vehicles", reason
        return self._with_stock_in_range(area)

    @abstractmethod
    def _with_stock_in_range(self, area: int) -> Cause: ...

    @abstractmethod
    def _too_late(self, wait_hours: float) -> str: ...

    def _with_stock_beyond_range(self, area: int) -> Cause:
        lack = tr("The reserves in range have no {item} left.", item=self.name)
        return "range", sentences(lack, self._far_away(self.from_leftovers, area))

    @property
    def _coverage(self) -> dict[str, str]:
        return {"item": self.name, "share": percent(self.stock / self.need)}

    def _too_little_for_guarantees(self, area: int) -> bool:
        """Whether the reserves in its range hold less than is owed to those with no others."""
        network = self.network
        stock = network.stock[:, self.item]
        sources = self.reach & (stock > 0)[:, None]
        own = sources[:, area]
        rivals = sources[own].any(axis=0) & ~sources[~own].any(axis=0)
        return stock[own].sum() < (1 - _DUST) * network.floor[rivals, self.item].sum()

    def _units_in(self, kg: np.ndarray, m3: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How many units fit by weight, and by volume."""
        kg_each, m3_each = self.network.kg_per_unit[self.item], self.network.m3_per_unit[self.item]
        return kg / kg_each, m3 / m3_each if m3_each else np.full(len(m3), np.inf)

    def _some(self, units: np.ndarray, scale: np.ndarray) -> np.ndarray:
        """Whether there is enough to ship: a piece, or more than a rounding error."""
        return units >= 1 - _DUST if self.network.whole[self.item] else units > _DUST * scale

    def _too_little(self, area: int) -> str:
        network, flows, item = self.network, self.plan.flows, self.item
        if not self.is_held:
            if self.stock:
                return tr("No reserve holds a whole one of {item}.", item=self.name)
            return tr("No reserve holds {item}.", item=self.name)
        if not self.is_scarce:
            return tr("The stock of {item} is used up.", item=self.name)
        if flows.below_guarantee[area, item] and self._too_little_for_guarantees(area):
            return tr(
                "The stock of {item} covers {share} of all need, "
                "and the reserves in range cannot cover every guarantee.",
                **self._coverage,
            )
        delivered = flows.delivered[area, item]
        below_share = delivered < (1 - _DUST) * network.fair_share[area, item] - network.whole[item]
        if (below_share or not delivered) and self.sent > delivered * (1 + _DUST):
            return tr(
                "The stock of {item} covers {share} of all need, and other areas are served first.",
                **self._coverage,
            )
        return tr("The stock of {item} covers {share} of all need.", **self._coverage)

    def _also_scarce(self) -> str:
        if not self.is_scarce:
            return ""
        return tr("Also, the stock of {item} covers {share} of all need.", **self._coverage)

    def _far_away(self, routes: Routes, area: int) -> str:
        if not np.isfinite(routes.km[area]):
            return tr("Each route from the others has a closed road or center.")
        return tr(
            "The nearest with some is {reserve}, {km} km away; the radius is {radius} km.",
            reserve=self.network.reserves[routes.reserve[area]],
            km=number(np.ceil(routes.km[area])),
            radius=significant(self.network.radius_km),
        )

    def _full(self, center: int) -> Cause:
        network = self.network
        name, room = network.centers[center], network.item_room[center, self.item]
        if self.has_room[center]:
            return "center", tr(
                "{center} has no room for another of the vehicles that are free.", center=name
            )
        return "center", tr(
            "{center} is full: it can handle {quantity} of {item}.",
            center=name,
            quantity=quantity(room, network.units[self.item]),
            item=self.name,
        )

    def _at_center_limit(self) -> Cause:
        return "center_limit", tr(
            "No rented center in range has room, and the limit of {limit} on centers is reached.",
            limit=number(self.network.max_centers),
        )

    def _payload_share(self, leg: int) -> str:
        return percent(self.plan.flows.leg_weight_share[leg])

    def _left_by_choice(self, area: int, options: Sequence[Option] | np.ndarray) -> Cause:
        plan, network, item = self.plan, self.network, self.item
        request, currency = plan.request, plan.scenario.currency
        hours, costs, loads = np.array(options).T
        if not network.unit_loss[area, item]:
            return "saving", tr("Going without counts as no loss: its importance or priority is 0.")
        if hours.min() >= network.max_wait_hours[item]:
            return "late", self._too_late(network.max_wait_hours[item])
        if request.budget is not None and plan.cost + costs.min() > request.budget:
            return "budget", tr(self.over_budget, budget=money(request.budget, currency))
        if request.max_loss is not None:
            return "budget", tr("This plan accepts more loss in order to cost less.")
        sent = np.minimum(loads, min(self.unmet[area], self.unsent.max()))
        gains = sent * (1 - network.waiting_share(hours)[:, item]) * network.unit_loss[area, item]
        if plan.status == "optimal" or gains.max() <= network.loss_tolerance * plan.loss:
            return "saving", tr(self.not_worth_it)
        if request.budget is not None:
            return "budget", tr(
                "The best plan found within the budget of {budget} sends no more.",
                budget=money(request.budget, currency),
            )
        return "search", tr(self.nothing_in_the_way)
