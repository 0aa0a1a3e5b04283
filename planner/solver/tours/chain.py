"""One annealing chain: a thread's own state in the kernel, and the steering of its rounds."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from planner.solver.clock import Clock
from planner.solver.parameters import PENALTIES
from planner.solver.solution_pool import Goal
from planner.solver.tolerances import LIMIT_SLACK
from planner.solver.tours.instance import TourInstance
from planner.solver.tours.kernel import annealing
from planner.solver.tours.kernel.arrays import AREA, BEST, CURRENT
from planner.solver.tours.parameters import ANNEALING, LIMITS
from planner.solver.tours.routing import Routing, TourSolution


@dataclass(frozen=True, eq=False)
class Target:
    """Minimise `goal`, with the other of loss and cost at most `limit`."""

    goal: Goal
    limit: float
    floor: np.ndarray  # [area, item] what must be delivered
    most: np.ndarray  # [area, item] what may be
    keeps_deliveries: bool = False  # no step may leave more need unmet
    held: np.ndarray | float = 0.0  # [area, item] the part of the floor that yields to no other


class _LimitPrice:
    """A Lagrange multiplier, which settles where the chain is over its limit half of the time."""

    def __init__(self, guess: float) -> None:
        self.value = guess
        self._least, self._most = guess / LIMITS.price_range, guess * LIMITS.price_range

    def follow(self, share_over_limit: float, progress: float) -> None:
        steps = LIMITS.first_price_step, LIMITS.last_price_step
        step = float(np.interp(progress, (0, LIMITS.hard_from), steps))
        self.value *= step ** (2 * share_over_limit - 1)
        self.value = min(max(self.value, self._least), self._most)


class Chain:
    def __init__(self, instance: TourInstance, seed: list[int]) -> None:
        self.instance, self.state = instance, instance.new_state(seed)
        self._search = self.state.search[0]
        self._random = np.random.default_rng(seed)
        self._prices: dict[tuple[Goal, float], _LimitPrice] = {}
        network = instance.network
        km = network.shortest_route_km
        trip = 2 * km[network.in_range(km)].max(initial=0) * network.cost_per_km.max()
        self._trip_cost = float(trip + network.hire.max() + network.rent.max(initial=0)) or 1.0

    def settle(self, routing: Routing, target: Target, *, fills: bool = False) -> TourSolution:
        """The routing cut down to what is possible. If it `fills`, topped up for least loss."""
        self._aim_at(target)
        self._weigh(target, self._tie_price(target, self.instance.network.worst_loss, 0), hard=True)
        self._load(routing)
        annealing.run(self.instance.data, self.state, fills, 0)
        search, network = self._search, self.instance.network
        routing = self._routing(CURRENT)
        return TourSolution(
            shortfall=float(search["shortfall"]),
            loss=float(search["unmet"] + search["waiting"]),
            cost=float(search["cost"]),
            routing=routing,
            delivered=self.state.needs["delivered"].copy(),
            rented=self.state.depots["users"][network.places_of("center")] > 0,
        )

    def anneal(
        self,
        start: TourSolution,
        target: Target,
        *,
        steps: float,
        heat: float,
        clock: Clock,
        on_best: Callable[[Routing], None],
        on_small: Callable[[Routing], None],
    ) -> int:
        """One round, which cools over `steps` or over the clock's time, whichever ends first.

        `on_best` gets the best solution now and then. `on_small` gets the current one after each
        chunk, if it has few stops. Both may use this chain. Returns the steps taken.
        """
        search, seconds = self._search, clock.left
        price = self._begin_round(start, target)
        chunk = int(np.clip(steps / ANNEALING.chunks, ANNEALING.least_chunk, ANNEALING.most_chunk))
        hard, progress, reported = price is None, 0.0, 0
        while progress < 1:
            if not hard and progress >= LIMITS.hard_from:
                hard = True
                self._load(self._routing(BEST))
            if price is None:
                self._weigh(target, search["tie_weight"], hard=True)
            else:  # under a hard limit no one price is right, so the insertions try several
                self._weigh(target, price.value * self._random.lognormal(sigma=hard), hard=hard)
            has_trials = 0 < progress < ANNEALING.trials_until
            search["trial_share"] = self._trial_share(target) if has_trials else 0
            before, search["over_limit"] = search["step"], 0
            annealing.run(self.instance.data, self.state, False, chunk)
            progress = max(search["step"] / steps, 1 - clock.left / seconds if seconds else 1)
            search["heat"] = heat * (ANNEALING.last_heat / heat) ** progress
            if price is not None and not hard:
                price.follow(search["over_limit"] / (search["step"] - before), progress)

            is_due = search["step"] - reported >= ANNEALING.steps_between_reports
            is_small = self.instance.area_count <= ANNEALING.small_areas
            if is_due or is_small:
                current = self._routing(CURRENT)
                if is_due:
                    reported = search["step"]
                    on_best(self._routing(BEST))
                if is_small:
                    on_small(current)
                self._aim_at(target)
                self._load(current)
        on_best(self._routing(BEST))
        return int(search["step"])

    def _begin_round(self, start: TourSolution, target: Target) -> _LimitPrice | None:
        """Returns the price of the target's limit, if it has one, as the last round left it."""
        search = self._search
        # With no heat, the first chunk only measures the scale.
        for counter in ("step", "until_trial", "heat", "scale", "trial_scale"):
            search[counter] = 0
        search["best_overrun"] = np.inf
        search["tie_weight"] = self._tie_price(target, start.loss, start.cost)
        self._aim_at(target)
        self._load(start.routing)
        if target.limit == np.inf or target.goal == "shortfall":
            return None
        guess = (start.value(target.goal) or 1.0) / (target.limit or 1.0)
        return self._prices.setdefault((target.goal, target.limit), _LimitPrice(guess))

    def _aim_at(self, target: Target) -> None:
        search, needs, network = self._search, self.state.needs, self.instance.network
        needs["floor"], needs["most"] = target.floor, target.most
        needs["slice"] = np.maximum(network.floor, target.floor) / PENALTIES.shortfall_slices
        needs["held"], search["has_held"] = target.held, np.any(target.held)
        if search["has_held"]:  # missing any of it is worse than missing all the rest
            slice_kg = (needs["slice"] @ network.kg_per_unit).sum()
            needs["held_price"] = (
                slice_kg * self.instance.data.slice_prices[-1] / network.kg_per_unit
            )
        search["goal_is_fairness"] = target.goal == "shortfall"
        search["limits_loss"] = target.goal == "cost"
        search["has_floors"] = ((target.floor > 0) & (target.floor < target.most)).any()
        search["keeps_deliveries"] = target.keeps_deliveries
        search["limit"] = target.limit * (1 + LIMIT_SLACK)

    def _weigh(self, target: Target, price: float, *, hard: bool) -> None:
        """Weigh the goal by 1, and the other of loss and cost by `price`."""
        search, network = self._search, self.instance.network
        loss, cost = (price, 1.0) if target.goal == "cost" else (1.0, price)
        search["waiting_weight"] = search["unmet_weight"] = loss
        search["cost_weight"] = cost
        trip = LIMITS.dominance * cost * self._trip_cost
        if target.keeps_deliveries:
            worth = (network.unit_loss * target.most).sum(axis=1)
            search["unmet_weight"] = max(loss, trip / worth.min(where=worth > 0, initial=np.inf))
        floor_kg = target.floor * network.kg_per_unit
        search["floor_weight"] = (
            max(
                LIMITS.dominance
                * search["unmet_weight"]
                * (network.unit_loss / network.kg_per_unit).max(),
                trip / floor_kg.min(where=floor_kg > 0, initial=np.inf),
            )
            or 1.0
        )
        other = search["tie_weight"] if hard else price
        search["loss_price"], search["cost_price"] = (
            (other, 1) if target.goal == "cost" else (1, other)
        )
        search["overrun_price"] = 0 if hard else LIMITS.overrun_factor * price
        search["limit_is_hard"] = hard

    def _tie_price(self, target: Target, loss: float, cost: float) -> float:
        cost = cost or self._trip_cost
        if target.goal == "cost":  # by the worst loss, lest the rounding error of a tiny one count
            return LIMITS.tie_share * cost / (self.instance.network.worst_loss or 1.0)
        return LIMITS.tie_share * (loss or 1.0) / cost

    def _trial_share(self, target: Target) -> float:
        """Also sets which kinds of trial are made."""
        search, network = self._search, self.instance.network
        allowed = ~network.forced_closed
        optional = allowed & ~network.forced_open
        rent_matters = (target.goal == "cost" or target.limit < np.inf) and network.rent[
            optional
        ].any()
        has_others = allowed.sum() + network.legs.bypass > 1
        is_choice = has_others and (
            rent_matters or (optional.any() and allowed.sum() > network.max_centers)
        )
        needs_feeds = network.center_fleet[allowed].any() or not network.visits_areas.all()
        search["moves_centers"] = is_choice
        search["moves_feeds"] = allowed.any() and (needs_feeds or not is_choice)
        if is_choice or (needs_feeds and allowed.any()):
            return ANNEALING.trial_share
        return ANNEALING.unlikely_trial_share * allowed.any()

    def _load(self, routing: Routing) -> None:
        state, vehicles = self.state, len(routing.counts)
        state.vehicles["stops"][:vehicles] = routing.counts
        state.vehicles["feeding"][:vehicles] = routing.feeding
        where = _positions(routing.counts, first_row=0)
        state.stops[where], state.loads[where] = routing.stops, routing.loads

    def _routing(self, copy: int) -> Routing:
        state, count = self.state, len(self.instance.home)
        vehicles = state.vehicles[copy * count : (copy + 1) * count]
        where = _positions(vehicles["stops"], first_row=copy * count)
        stops = state.stops[where]
        loads = state.loads[where] * (stops["kind"] == AREA)[:, None]
        return Routing(vehicles["stops"].copy(), vehicles["feeding"].copy(), stops, loads)


def _positions(counts: np.ndarray, first_row: int) -> tuple[np.ndarray, np.ndarray]:
    """The row and column in the kernel's arrays of each stop."""
    row = np.arange(len(counts)).repeat(counts)
    return first_row + row, np.arange(len(row)) - (counts.cumsum() - counts)[row]
