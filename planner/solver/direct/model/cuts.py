"""Rounding inequalities: whole vehicles cannot meet an area's need in fractions.

For a step `g` write a needed weight as `D = q g + r`, and let `cover(w)` be `r` for each full step
in `w` plus at most `r` for the rest. Mixed-integer rounding gives two rows for whole vehicles:

    cover row:   unmet weight + Σ cover(each vehicle's capacity) ≥ cover(D)
    excess row:  Σ excess(each vehicle's actual load) ≤ excess(D), with excess(w) = w - cover(w)

Cover rows hold for any bundle of items and bite when vehicles are scarce. Excess rows are for the
whole need, and bite even when an empty vehicle would be free.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.solver.direct.model.constraints import Frame
from planner.solver.direct.model.instance import Problem

_MOST_STEPS = 3
_MOST_STEPS_PER_VEHICLE = 24
_MOST_ITEMS_FOR_ALL_BUNDLES = 5


def cover(kg: np.ndarray, step: np.ndarray, remainder: np.ndarray) -> np.ndarray:
    steps, rest = np.divmod(kg, step)
    return steps * remainder + np.minimum(rest, remainder)


@dataclass(frozen=True)
class Rounding:
    """Bundle 0 is the whole need, and the last bundle is the floors."""

    step: np.ndarray  # [step] in kg
    bundle_kg: np.ndarray  # [bundle, item] an item's weight, or 0 if it is not in the bundle
    remainder: np.ndarray  # [area, bundle, step]
    needed: np.ndarray  # [area, bundle, step] cover(D)
    useful: np.ndarray  # [area, bundle, step]

    @classmethod
    def of(cls, problem: Problem) -> Rounding:
        """Steps are the vehicle loads and their common divisor, where these are not too fine."""
        weights = problem.network.kg_per_unit
        steps = loads = np.unique(problem.network.load_kg[problem.fleet.any(axis=0)])
        if len(loads) and (loads % 1 == 0).all():
            steps = np.union1d(loads, np.gcd.reduce(loads.astype(np.int64)))
        steps = steps[steps * _MOST_STEPS_PER_VEHICLE >= loads.max(initial=0)][:_MOST_STEPS]
        bundle_kg = _bundles(problem) * weights
        kg = np.column_stack([problem.need @ bundle_kg.T, problem.floor @ weights])[..., None]
        remainder = kg % steps
        useful = (remainder > 1e-4 * steps) & (remainder < (1 - 1e-4) * steps) & (kg < 1e6 * steps)
        bundle_kg = np.vstack([bundle_kg, weights])
        return cls(steps, bundle_kg, remainder, cover(kg, steps, remainder), useful)

    def excess(self, area: np.ndarray, kg: np.ndarray) -> np.ndarray:
        """[entry, step]"""
        return kg[:, None] - cover(kg[:, None], self.step, self.remainder[area, 0])

    def add_cover_rows(
        self,
        frame: Frame,
        chosen: np.ndarray,
        vehicles: np.ndarray,
        area: np.ndarray,
        capacity_kg: np.ndarray,
    ) -> np.ndarray:
        """Rows for the mask `chosen`, over variables that count `vehicles` going to `area`."""
        program = frame.program
        rows = program.add_rows(-self.needed, where=chosen)
        row_area, bundle, step = picked = np.nonzero(chosen)
        row, weights = rows[picked], self.bundle_kg[bundle]
        is_floor = bundle == len(self.bundle_kg) - 1
        program.add_terms(row[:, None], frame.unmet[row_area], -weights * ~is_floor[:, None])
        program.add_terms(row[:, None, None], frame.missing[row_area], -weights[..., None])
        # Pair every variable with every row of its area.
        first = np.searchsorted(row_area, area)
        count = np.searchsorted(row_area, area, side="right") - first
        entry = np.repeat(np.arange(len(area)), count)
        paired = np.arange(count.sum()) - np.repeat(count.cumsum() - count - first, count)
        covered = cover(capacity_kg[entry], self.step[step[paired]], self.remainder[picked][paired])
        program.add_terms(row[paired], vehicles[entry], -covered)
        return rows

    def cover_by_vehicle(self, load_kg: np.ndarray) -> np.ndarray:
        """[area, bundle, step, vehicle]"""
        return cover(load_kg, self.step[:, None], self.remainder[..., None])


def _bundles(problem: Problem) -> np.ndarray:
    """Every set of a few items; of many, the most valuable by weight, one more at a time."""
    network = problem.network
    count = len(network.items)
    if count <= _MOST_ITEMS_FOR_ALL_BUNDLES:
        return np.arange(2**count - 1, 0, -1)[:, None] >> np.arange(count) & 1
    rank = np.argsort(np.argsort(-network.importance * network.max_loss / network.kg_per_unit))
    return rank < np.arange(count, 0, -1)[:, None]
