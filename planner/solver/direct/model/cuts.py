"""Mixed-integer rounding cuts, which keep the relaxation from sending fractions of vehicles.

For a step `g` write a needed weight as `D = q g + r`, and let `cover(w)` be `r` for each full step
in `w` plus at most `r` for the rest. Mixed-integer rounding gives two rows for whole vehicles:

    cover row:   unmet weight + Σ cover(each vehicle's capacity) ≥ cover(D)
    excess row:  Σ excess(each vehicle's actual load) ≤ excess(D), with excess(w) = w - cover(w)

Cover rows hold for any bundle: the whole need of some items, with the floors of the others. They
bind when vehicles are scarce. Excess rows are for the whole need, and bind even when an empty
vehicle would be free.

The same holds for volume, so each step belongs to a measure. An area has excess rows in one measure
only, its lead, which keeps the pricing a search along one line.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.measures import Measure
from planner.solver.direct.model.variables import LaneVariables, Model
from planner.solver.parameters import CUTS
from planner.solver.tolerances import NEGLIGIBLE


def cover(size: np.ndarray, step: np.ndarray, remainder: np.ndarray) -> np.ndarray:
    """The rounding function of the cuts, for a need that leaves `remainder`."""
    steps, rest = np.divmod(size, step)
    return steps * remainder + np.minimum(rest, remainder)


@dataclass(frozen=True)
class RoundingCuts:
    """The candidate cuts of an instance. Bundle 0 is the whole need, and the last the floors."""

    measures: tuple[Measure, ...]
    step: np.ndarray  # [step]
    measure: np.ndarray  # [step] its position in `measures`
    bundle_size: np.ndarray  # [measure, bundle, item] a unit's size, or 0 if only its floor is in
    remainder: np.ndarray  # [area, bundle, step]
    needed: np.ndarray  # [area, bundle, step] cover(D)
    useful: np.ndarray  # [area, bundle, step] whether the cover row says anything
    lead: np.ndarray  # [area] the measure in which its need fills more of the fleet

    @classmethod
    def of(cls, instance: Instance) -> RoundingCuts:
        measures, in_fleet = instance.measures, instance.fleet.any(axis=0)
        steps = [_steps(each.capacity[in_fleet]) for each in measures]
        step, measure = np.concatenate(steps), np.arange(len(steps)).repeat([*map(len, steps)])
        bundle_size, totals = [], []
        for each in measures:
            sizes = np.vstack([_bundles(instance, each) * each.size, 0 * each.size])
            bundle_size.append(sizes)
            floors = (instance.floor @ each.size)[:, None]
            totals.append((instance.need - instance.floor) @ sizes.T + floors)
        total = np.stack(totals, axis=2)  # [area, bundle, measure]
        size = total[..., measure]
        remainder = size % step
        useful = (
            (remainder > CUTS.least_remainder * step)
            & (remainder < (1 - CUTS.least_remainder) * step)
            & (size < CUTS.most_steps_in_need * step)
        )
        lead = np.zeros(len(total), dtype=int)
        if len(measures) > 1 and in_fleet.any():
            capacity = np.array([each.capacity for each in measures])
            lead = (total[:, 0] / (capacity @ instance.fleet.sum(axis=0))).argmax(axis=1)
        return cls(
            measures=measures,
            step=step,
            measure=measure,
            bundle_size=np.array(bundle_size),
            remainder=remainder,
            needed=cover(size, step, remainder),
            useful=useful,
            lead=lead,
        )

    @property
    def useful_excess(self) -> np.ndarray:
        """[area, step] Whether the excess row says anything, and is in the area's lead."""
        return self.useful[:, 0] & (self.measure == self.lead[:, None])

    def sizes(self, load: np.ndarray) -> np.ndarray:
        """[entry, step] The size of each `load[entry, item]`, in each step's measure."""
        return np.column_stack([load @ each.size for each in self.measures])[:, self.measure]

    def excess(self, area: np.ndarray, size: np.ndarray) -> np.ndarray:
        """[entry, step] excess(w) of each `size[entry, step]` that goes to its `area`."""
        return size - cover(size, self.step, self.remainder[area, 0])

    def most_excess(self, instance: Instance) -> np.ndarray:
        """[area, step] excess(D)"""
        return self.excess(np.arange(len(instance.need)), self.sizes(instance.need))

    def basic_covers_and(self, more: np.ndarray | None) -> np.ndarray:
        """A mask of the cover rows for the whole need and the floors, and those in `more`."""
        chosen = np.zeros_like(self.useful)
        chosen[:, [0, -1]] = True
        if more is not None and more.shape == chosen.shape:
            chosen |= more
        return chosen & self.useful

    def add_excess_rows(
        self, model: Model, sent: LaneVariables, chosen: np.ndarray, load: np.ndarray
    ) -> np.ndarray:
        """Σ excess(load)·x ≤ excess(D), for the mask `chosen` and vehicles of known `load`."""
        program, area = model.program, sent.lanes.area
        rows = program.add_rows("excess[area,step]", self.most_excess(model.instance), where=chosen)
        excess = self.excess(area, self.sizes(load))
        excess[excess < NEGLIGIBLE * self.step] = 0
        program.add_terms(rows[area], sent.vehicles[:, None], excess)
        return rows

    def add_cover_rows(
        self, model: Model, sent: LaneVariables, chosen: np.ndarray, capacities: np.ndarray
    ) -> np.ndarray:
        """Σ a·(u + s) + Σ cover(capacity)·x ≥ cover(D), for the mask `chosen`.

        `capacities[measure, lane]` is the most that one vehicle brings.
        """
        program, area = model.program, sent.lanes.area
        rows = program.add_rows("cover[area,bundle,step]", -self.needed, where=chosen)
        row_area, bundle, step = picked = np.nonzero(chosen)
        row, sizes = rows[picked], self.bundle_size[self.measure[step], bundle]
        whole_need = self.bundle_size[self.measure[step], 0]
        program.add_terms(row[:, None], model.unmet[row_area], -sizes)
        program.add_terms(row[:, None, None], model.missing[row_area], -whole_need[..., None])
        # Pair every variable with every row of its area.
        first = np.searchsorted(row_area, area)
        count = np.searchsorted(row_area, area, side="right") - first
        entry = np.repeat(np.arange(len(area)), count)
        paired = np.arange(count.sum()) - np.repeat(count.cumsum() - count - first, count)
        capacity = capacities[self.measure[step[paired]], entry]
        covered = cover(capacity, self.step[step[paired]], self.remainder[picked][paired])
        program.add_terms(row[paired], sent.vehicles[entry], -covered)
        return rows

    @property
    def capacity(self) -> np.ndarray:
        """[measure, vehicle]"""
        return np.array([each.capacity for each in self.measures])

    def cover_by_vehicle(self) -> np.ndarray:
        """[area, bundle, step, vehicle] cover(V) of each vehicle type."""
        return cover(self.capacity[self.measure], self.step[:, None], self.remainder[..., None])


def _steps(capacities: np.ndarray) -> np.ndarray:
    """The vehicles' capacities and their common divisor, where these are not too fine."""
    steps = loads = np.unique(capacities)
    if len(loads) and (loads % 1 == 0).all():
        steps = np.union1d(loads, np.gcd.reduce(loads.astype(np.int64)))
    return steps[steps * CUTS.most_steps_per_vehicle >= loads.max(initial=0)][: CUTS.most_steps]


def _bundles(instance: Instance, measure: Measure) -> np.ndarray:
    """[bundle, item] Every subset of a few items. Of many, the n most valuable for their size."""
    network = instance.network
    count = len(network.items)
    if count <= CUTS.most_items_for_all_bundles:
        return np.arange(2**count - 1, 0, -1)[:, None] >> np.arange(count) & 1
    rank = np.argsort(np.argsort(-network.importance * network.max_loss / measure.divisor))
    return rank < np.arange(count, 0, -1)[:, None]
