"""The restricted master problem of column generation. A column is one loaded vehicle on a lane."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planner.solver.backends.linear import AT_LOWER, BASIC, Basis, solve_linear
from planner.solver.backends.program import ABSENT, Matrix, values_at
from planner.solver.clock import Clock
from planner.solver.direct.bounds.pricing import Prices
from planner.solver.direct.model.constraints import SharedRows, add_shared_constraints
from planner.solver.direct.model.cuts import RoundingCuts
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments, best_in_groups, totals
from planner.solver.direct.model.objective import Objective
from planner.solver.direct.model.variables import LaneVariables, Model
from planner.solver.parameters import COLUMNS, CUTS
from planner.solver.tolerances import CENTER_INTEGRALITY, FEASIBILITY


@dataclass(frozen=True, eq=False)
class ActiveCuts:
    """Masks of the cuts in the master. Each is added only once a solution has broken it."""

    excess: np.ndarray  # [area, step]
    covers: np.ndarray  # [area, bundle, step]
    links: np.ndarray  # [center, area]

    @property
    def count(self) -> int:
        return int(self.excess.sum() + self.covers.sum() + self.links.sum())


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A solution of the linear relaxation, with its duals and what a warm start needs."""

    columns: Shipments
    usage: np.ndarray  # [column] how many such vehicles are sent
    opened: np.ndarray  # [center] from 0 to 1
    prices: Prices
    limit_price: float  # the dual of the limit on loss or cost
    value: float
    bound: float  # the best of all rounds
    active_cuts: ActiveCuts
    column_status: np.ndarray
    variable_status: tuple[np.ndarray, ...] = ()  # the basis, block by block
    row_status: tuple[np.ndarray, ...] = ()
    lagrangian_bound: float = -np.inf  # what these very prices prove

    @classmethod
    def of_flow(
        cls,
        instance: Instance,
        flow: Shipments,
        prices: Prices,
        *,
        value: float,
        bound: float,
        limit_price: float,
    ) -> Relaxation:
        """A relaxation that was solved without the simplex, and so has no basis and no cuts."""
        no_rows = np.zeros((0, 0, 0), dtype=bool)
        return cls(
            columns=flow.singles(),
            usage=flow.count,
            opened=(instance.must_open | flow.centers_used).astype(float),
            prices=prices,
            limit_price=limit_price,
            value=value,
            bound=bound,
            active_cuts=ActiveCuts(no_rows, no_rows, np.zeros(instance.pairs_shape, dtype=bool)),
            column_status=np.full(len(flow), AT_LOWER),
        )

    @cached_property
    def flow(self) -> Shipments:
        """The solution lane by lane, in fractions of vehicles."""
        used = self.usage > FEASIBILITY
        return self.columns[used].with_count(self.usage[used]).merged()

    @property
    def rented(self) -> np.ndarray:
        """[center] A mask: `opened`, rounded."""
        return self.opened > 0.5


class RestrictedMaster:
    """The linear program on the columns so far, rebuilt each round from the last basis.

    `start` gives the first columns, and may be the relaxation of another instance or objective.
    """

    def __init__(
        self, instance: Instance, objective: Objective, start: Relaxation | Shipments
    ) -> None:
        self.instance, self.objective, self.cuts = instance, objective, RoundingCuts.of(instance)
        useful, links = self.cuts.useful, np.zeros(instance.pairs_shape, dtype=bool)
        self.active = ActiveCuts(np.zeros_like(useful[:, 0]), np.zeros_like(useful), links)
        self.last: Relaxation | None = None
        if isinstance(start, Relaxation):
            self.last, columns, status = start, start.columns, start.column_status
            known = start.active_cuts
            self.active = replace(self.active, links=known.links & (instance.need_kg > 0))
            if known.covers.shape == useful.shape:
                excess, covers = known.excess & self.cuts.useful_excess, known.covers & useful
                self.active = replace(self.active, excess=excess, covers=covers)
        else:
            columns, status = start.singles(), np.full(len(start), AT_LOWER)
        # Columns from another instance may no longer fit this one.
        load = np.minimum(columns.load, instance.most_per_vehicle(columns.lanes))
        fits = instance.drivable(columns.lanes)
        self.columns = Shipments(columns.lanes, columns.count, load)[fits]
        self._status, self._reduced_cost = status[fits], np.zeros(len(self.columns))
        self._cover_by_vehicle = self.cuts.cover_by_vehicle()

    def add_columns(self, new: Shipments) -> None:
        """Add these, and drop the non-basic columns with the highest reduced costs."""
        if len(self.columns) > COLUMNS.columns_always_kept:
            kept = self._status == BASIC
            spare = np.flatnonzero(~kept)
            area, reduced_cost = self.columns.lanes.area[spare], self._reduced_cost[spare]
            kept[spare[best_in_groups(area, reduced_cost, COLUMNS.spare_columns_per_area)]] = True
            self.columns, self._status = self.columns[kept], self._status[kept]
        self.columns += new
        self._status = np.append(self._status, np.full(len(new), AT_LOWER))

    def separate(self, solved: Relaxation, *, rounding: bool, links: bool) -> bool:
        """Add the cuts of the chosen kinds that `solved` breaks; say whether there were any."""
        active, before = self.active, self.active.count
        if rounding and active.covers.size:
            active = replace(
                active,
                excess=active.excess | self._broken_excess(solved),
                covers=active.covers | self._broken_covers(solved),
            )
        if links:
            active = replace(active, links=active.links | self._broken_links(solved))
        self.active = active
        return active.count > before

    def solve(self, clock: Clock) -> Relaxation | None:
        """The master's optimum. Its `bound` still lacks the gain that pricing may find."""
        model, lanes = Model(self.instance, self.objective, strict=False), self.columns.lanes
        usage = model.program.add_variables("column[lane]", np.full(len(lanes), np.inf))
        sent = LaneVariables(lanes, vehicles=usage, goods=usage[:, None], units=self.columns.load)
        model.set_objective(sent)
        shared = add_shared_constraints(model, sent, self.active.links)
        excess = self.cuts.add_excess_rows(model, sent, self.active.excess, self.columns.load)
        capacities = self.cuts.capacity[:, lanes.vehicle]
        covers = self.cuts.add_cover_rows(model, sent, self.active.covers, capacities)
        matrix = model.program.matrix()

        variables = (model.unmet, model.missing, model.opened, model.overrun)
        rows, basis = (*shared, excess, covers), None
        if self.last is not None and self.last.row_status:
            basis = Basis(
                _carried(self.last.variable_status, variables, len(matrix.cost), AT_LOWER),
                _carried(self.last.row_status, rows, len(matrix.row_upper), BASIC),
            )
            basis.variables[usage] = self._status
        result = solve_linear(matrix, clock, basis)
        if result is None:
            return None

        # Any duals of the right sign give a valid bound, so wrong signs are simply cleared.
        duals = np.where(np.isfinite(matrix.row_lower), result.duals, np.minimum(result.duals, 0))
        steepest = matrix.cost[model.overrun.max()] if np.isfinite(self.objective.limit) else 0.0
        limit_price = min(-float(values_at(duals, shared.goal_limit)[0]), steepest)
        duals[shared.goal_limit[shared.goal_limit != ABSENT]] = -limit_price
        reduced = matrix.cost - matrix.terms.T @ duals
        self._status, self._reduced_cost = result.basis.variables[usage], reduced[usage]
        self.last = Relaxation(
            columns=self.columns,
            usage=result.values[usage].clip(0),
            opened=result.values[model.opened],
            prices=self._prices(duals, limit_price, shared, excess=excess, covers=covers),
            limit_price=limit_price,
            value=model.constant + float(matrix.cost @ result.values),
            bound=model.constant + _dual_value(matrix, duals, reduced),
            active_cuts=self.active,
            column_status=self._status,
            variable_status=tuple(values_at(result.basis.variables, block) for block in variables),
            row_status=tuple(values_at(result.basis.rows, block) for block in rows),
        )
        return self.last

    def _prices(
        self,
        duals: np.ndarray,
        limit_price: float,
        shared: SharedRows,
        *,
        excess: np.ndarray,
        covers: np.ndarray,
    ) -> Prices:
        objective, charges = self.objective, -duals
        return Prices(
            loss=objective.loss_weight + limit_price * objective.limits_loss,
            cost=objective.cost_weight + limit_price * (not objective.limits_loss),
            delivery=values_at(duals, shared.need),
            stock=values_at(charges, shared.stock),
            fleet=values_at(charges, shared.fleet),
            item_room=values_at(charges, shared.item_room),
            vehicle_room=values_at(charges, shared.vehicle_room),
            link=values_at(charges, shared.link),
            excess=values_at(charges, excess),
            cover=np.einsum("absv,abs->av", self._cover_by_vehicle, values_at(charges, covers)),
        )

    def _broken_excess(self, solved: Relaxation) -> np.ndarray:
        cuts, area = self.cuts, solved.columns.lanes.area
        excess = cuts.excess(area, cuts.sizes(solved.columns.load)) * solved.usage[:, None]
        over = totals(area, excess, len(self.instance.need)) - cuts.most_excess(self.instance)
        return cuts.useful_excess & (over > CUTS.least_violation * cuts.step)

    def _broken_covers(self, solved: Relaxation) -> np.ndarray:
        """The most violated cover row of each area."""
        instance, cuts, flow = self.instance, self.cuts, solved.flow
        arriving = np.zeros((len(instance.need), len(instance.network.vehicles)))
        np.add.at(arriving, (flow.lanes.area, flow.lanes.vehicle), flow.count)
        missing = instance.missing(flow)
        lacking = instance.need - flow.delivered - missing
        unmet = np.stack([lacking @ sizes.T for sizes in cuts.bundle_size], 2)[..., cuts.measure]
        unmet += cuts.sizes(missing)[:, None]
        covered = np.einsum("absv,av->abs", self._cover_by_vehicle, arriving)
        short = (cuts.needed - covered - unmet) * cuts.useful / cuts.step
        return (short > CUTS.least_violation) & (short == short.max(axis=(1, 2), keepdims=True))

    def _broken_links(self, solved: Relaxation) -> np.ndarray:
        instance, flow, sent = self.instance, solved.flow, np.zeros(self.instance.pairs_shape)
        np.add.at(sent, (flow.lanes.center, flow.lanes.area), flow.weight_kg)
        broken = sent > (solved.opened[:, None] + CENTER_INTEGRALITY) * instance.need_kg
        return broken & instance.undecided[:, None]


def _dual_value(matrix: Matrix, duals: np.ndarray, reduced: np.ndarray) -> float:
    """The Lagrangian over the bounded variables; pricing accounts for the columns."""
    bounded = np.isfinite(matrix.upper)
    at_best = np.where(reduced < 0, matrix.upper, matrix.lower)[bounded]
    return float(duals @ matrix.row_upper + reduced[bounded] @ at_best)


def _carried(
    statuses: tuple[np.ndarray, ...], blocks: tuple[np.ndarray, ...], count: int, default: int
) -> np.ndarray:
    """The last basis, renumbered for this round's blocks of rows or variables."""
    carried = np.full(count + 1, default)
    for status, block in zip(statuses, blocks, strict=True):
        if status.shape == block.shape:
            carried[block] = np.where(status == 0, default, status)
    return carried[:-1]
