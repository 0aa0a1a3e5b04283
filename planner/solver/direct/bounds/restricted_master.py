"""The restricted linear program of column generation. A column is one loaded vehicle on a lane."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planner.solver.backends.linear import AT_LOWER, BASIC, Basis, solve_linear
from planner.solver.backends.program import ABSENT, Matrix, values_at
from planner.solver.clock import Clock
from planner.solver.direct.bounds.pricing import Prices
from planner.solver.direct.model.constraints import Frame
from planner.solver.direct.model.cuts import Rounding
from planner.solver.direct.model.instance import Problem
from planner.solver.direct.model.lanes import Shipments, best_in_groups, totals
from planner.solver.direct.model.objective import Aim

_SPARE_COLUMNS_PER_AREA = 8
_COLUMNS_ALWAYS_KEPT = 300


@dataclass(frozen=True, eq=False)
class Tightening:
    """Masks of the rows that only tighten the model, and so are added once they are broken."""

    excess: np.ndarray  # [area, step]
    covers: np.ndarray  # [area, bundle, step]
    links: np.ndarray  # [center, area]

    @property
    def count(self) -> int:
        return int(self.excess.sum() + self.covers.sum() + self.links.sum())


@dataclass(frozen=True, eq=False)
class Relaxation:
    """One solution of the master: `usage` says how many of each column's vehicle are sent."""

    columns: Shipments
    usage: np.ndarray
    opened: np.ndarray  # [center] from 0 to 1
    prices: Prices
    value: float
    bound: float  # the best of all rounds
    price_bound: float  # what these prices prove
    limit_price: float
    tightening: Tightening
    column_status: np.ndarray
    variable_status: tuple[np.ndarray, ...]
    row_status: tuple[np.ndarray, ...]

    @classmethod
    def of_flow(
        cls,
        problem: Problem,
        flow: Shipments,
        prices: Prices,
        value: float,
        bound: float,
        limit_price: float,
    ) -> Relaxation:
        """A relaxation that was solved by other means, and so has no basis or tightening."""
        no_rows = np.zeros((0, 0, 0), dtype=bool)
        links = np.zeros(problem.network.legs.km("center", "area").shape, dtype=bool)
        return cls(
            flow.singles(), flow.count, (problem.must_open | flow.centers_used).astype(float),
            prices, value, bound, -np.inf, limit_price, Tightening(no_rows, no_rows, links),
            np.full(len(flow), AT_LOWER), (), (),
        )  # fmt: skip

    @cached_property
    def flow(self) -> Shipments:
        """The solution lane by lane, in fractions of vehicles."""
        used = self.usage > 1e-7
        return self.columns[used].with_count(self.usage[used]).merged()


class Master:
    """Rebuilt for each round, and restarted from the last basis."""

    def __init__(self, problem: Problem, aim: Aim, start: Relaxation | Shipments) -> None:
        self.problem, self.aim, self.rounding = problem, aim, Rounding.of(problem)
        useful = self.rounding.useful
        links = np.zeros(problem.network.legs.km("center", "area").shape, dtype=bool)
        self.tightening = Tightening(np.zeros_like(useful[:, 0]), np.zeros_like(useful), links)
        self.last: Relaxation | None = None
        if isinstance(start, Relaxation):
            self.last, columns, status = start, start.columns, start.column_status
            known = start.tightening
            self.tightening = replace(self.tightening, links=known.links & (problem.need_kg > 0))
            if known.covers.shape == useful.shape:
                excess, covers = known.excess & useful[:, 0], known.covers & useful
                self.tightening = replace(self.tightening, excess=excess, covers=covers)
        else:
            columns, status = start.singles(), np.full(len(start), AT_LOWER)
        # Columns from another problem may no longer fit this one.
        load = np.minimum(columns.load, problem.most_per_vehicle(columns.lanes))
        fits = problem.drivable(columns.lanes)
        self.columns, self.status = (
            Shipments(columns.lanes, columns.count, load)[fits],
            status[fits],
        )
        self.regret = np.zeros(len(self.columns))
        self._cover_by_vehicle = self.rounding.cover_by_vehicle(problem.network.load_kg)
        self._most_excess = self.rounding.excess(np.arange(len(useful)), problem.need_kg)

    def add_columns(self, offers: Shipments) -> None:
        """Add the offers, and drop the least promising of the columns not in use."""
        if len(self.columns) > _COLUMNS_ALWAYS_KEPT:
            kept = self.status == BASIC
            spare = np.flatnonzero(~kept)
            area = self.columns.lanes.area[spare]
            kept[spare[best_in_groups(area, self.regret[spare], _SPARE_COLUMNS_PER_AREA)]] = True
            self.columns, self.status = self.columns[kept], self.status[kept]
        self.columns += offers
        self.status = np.append(self.status, np.full(len(offers), AT_LOWER))

    def tighten(self, solved: Relaxation, cuts: bool, links: bool) -> bool:
        """Add the rounding and link rows that `solved` breaks; say whether there were any."""
        rows, before = self.tightening, self.tightening.count
        if cuts and rows.covers.size:
            excess = rows.excess | self._broken_excess(solved)
            rows = replace(rows, excess=excess, covers=rows.covers | self._broken_covers(solved))
        if links:
            flow, sent = solved.flow, np.zeros(rows.links.shape)
            np.add.at(sent, (flow.lanes.center, flow.lanes.area), flow.weight_kg)
            broken = sent > (solved.opened[:, None] + 1e-4) * self.problem.need_kg
            rows = replace(rows, links=rows.links | (broken & self.problem.undecided[:, None]))
        self.tightening = rows
        return rows.count > before

    def _broken_excess(self, solved: Relaxation) -> np.ndarray:
        area = solved.columns.lanes.area
        excess = self.rounding.excess(area, solved.columns.weight_kg) * solved.usage[:, None]
        over = totals(area, excess, len(self._most_excess)) - self._most_excess
        return self.rounding.useful[:, 0] & (over > 1e-3 * self.rounding.step)

    def _broken_covers(self, solved: Relaxation) -> np.ndarray:
        """The worst broken cover row of each area."""
        problem, rounding, flow = self.problem, self.rounding, solved.flow
        arriving = np.zeros((len(problem.need), len(problem.network.vehicles)))
        np.add.at(arriving, (flow.lanes.area, flow.lanes.vehicle), flow.count)
        unmet = (problem.need - flow.delivered) @ rounding.bundle_kg.T
        unmet[:, -1] = problem.missing(flow) @ rounding.bundle_kg[-1]
        covered = np.einsum("absv,av->abs", self._cover_by_vehicle, arriving)
        short = (rounding.needed - covered - unmet[..., None]) * rounding.useful / rounding.step
        return (short > 1e-3) & (short == short.max(axis=(1, 2), keepdims=True))

    def solve(self, clock: Clock) -> Relaxation | None:
        """The bound of the result still lacks the gain that pricing may find."""
        frame = Frame(self.problem, self.aim, self.tightening.links, strict=False)
        program, lanes, rounding = frame.program, self.columns.lanes, self.rounding
        usage = program.add_variables(np.full(len(lanes), np.inf))
        frame.add_vehicles(usage, lanes)
        frame.add_goods(usage[:, None], lanes, self.columns.load)
        excess_rows = program.add_rows(self._most_excess, where=self.tightening.excess)
        excess = rounding.excess(lanes.area, self.columns.weight_kg)
        excess[excess < 1e-9 * rounding.step] = 0
        program.add_terms(excess_rows[lanes.area], usage[:, None], excess)
        cover_rows = rounding.add_cover_rows(
            frame, self.tightening.covers, usage, lanes.area, lanes.load_kg
        )
        matrix = program.matrix()

        variables = (frame.unmet, frame.missing, frame.opened, frame.overrun)
        priced_rows = (
            frame.stock_rows, frame.fleet_rows, frame.item_room_rows, frame.vehicle_room_rows,
            frame.link_rows, excess_rows,
        )  # fmt: skip
        rows = (*priced_rows, frame.need_rows, cover_rows, frame.limit_row, frame.count_row)
        basis = None
        if self.last is not None and self.last.row_status:
            basis = Basis(
                _carried(self.last.variable_status, variables, program.variable_count, AT_LOWER),
                _carried(self.last.row_status, rows, program.row_count, BASIC),
            )
            basis.variables[usage] = self.status
        result = solve_linear(matrix, clock, basis)
        if result is None:
            return None

        # Any duals of the right sign give a valid bound, so wrong signs are simply cleared.
        duals = np.where(np.isfinite(matrix.row_lower), result.duals, np.minimum(result.duals, 0))
        steepest = matrix.cost[frame.overrun.max()] if np.isfinite(self.aim.limit) else 0.0
        limit_price = min(-float(values_at(duals, frame.limit_row)[0]), steepest)
        duals[frame.limit_row[frame.limit_row != ABSENT]] = -limit_price
        reduced = matrix.cost - matrix.terms.T @ duals
        self.status, self.regret = result.basis.variables[usage], reduced[usage]
        stock, fleet, item_room, vehicle_room, link, excess_price = (
            values_at(-duals, block) for block in priced_rows
        )
        prices = Prices(
            self.aim.loss_weight + limit_price * self.aim.limits_loss,
            self.aim.cost_weight + limit_price * (not self.aim.limits_loss),
            values_at(duals, frame.need_rows),
            stock, fleet, item_room, vehicle_room, link, excess_price,
            np.einsum("absv,abs->av", self._cover_by_vehicle, values_at(-duals, cover_rows)),
        )  # fmt: skip
        self.last = Relaxation(
            columns=self.columns,
            usage=result.values[usage].clip(0),
            opened=result.values[frame.opened],
            prices=prices,
            value=frame.constant + float(matrix.cost @ result.values),
            bound=frame.constant + _lagrangian(matrix, duals, reduced),
            price_bound=-np.inf,
            limit_price=limit_price,
            tightening=self.tightening,
            column_status=self.status,
            variable_status=tuple(values_at(result.basis.variables, block) for block in variables),
            row_status=tuple(values_at(result.basis.rows, block) for block in rows),
        )
        return self.last


def _lagrangian(matrix: Matrix, duals: np.ndarray, reduced: np.ndarray) -> float:
    """The dual value over the bounded variables; pricing accounts for the vehicles."""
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
