"""Mixed-integer rounding cuts, which keep the relaxation from sending fractions of vehicles.

For a step `g` write a needed weight as `D = q g + r`, and let `cover(w)` be `r` for each full step
in `w` plus at most `r` for the rest. Mixed-integer rounding gives two rows for whole vehicles:

    cover row:   unmet weight + Σ cover(each vehicle's capacity) ≥ cover(D)
    excess row:  Σ excess(each vehicle's actual load) ≤ excess(D), with excess(w) = w - cover(w)

Cover rows hold for any bundle of items and bind when vehicles are scarce. Excess rows are for the
whole need, and bind even when an empty vehicle would be free.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.variables import LaneVariables, Model
from planner.solver.parameters import CUTS
from planner.solver.tolerances import NEGLIGIBLE


def cover(kg: np.ndarray, step: np.ndarray, remainder: np.ndarray) -> np.ndarray:
    """The rounding function of the cuts, for a need that leaves `remainder`."""
    steps, rest = np.divmod(kg, step)
    return steps * remainder + np.minimum(rest, remainder)


@dataclass(frozen=True)
class RoundingCuts:
    """The candidate cuts of an instance. Bundle 0 is the whole need, and the last the floors."""

    step: np.ndarray  # [step] in kg
    bundle_kg: np.ndarray  # [bundle, item] an item's weight, or 0 if it is not in the bundle
    remainder: np.ndarray  # [area, bundle, step]
    needed: np.ndarray  # [area, bundle, step] cover(D)
    useful: np.ndarray  # [area, bundle, step] whether the cut says anything

    @classmethod
    def of(cls, instance: Instance) -> RoundingCuts:
        """Steps are the vehicle loads and their common divisor, where these are not too fine."""
        weights = instance.network.kg_per_unit
        steps = loads = np.unique(instance.network.load_kg[instance.fleet.any(axis=0)])
        if len(loads) and (loads % 1 == 0).all():
            steps = np.union1d(loads, np.gcd.reduce(loads.astype(np.int64)))
        steps = steps[steps * CUTS.most_steps_per_vehicle >= loads.max(initial=0)][
            : CUTS.most_steps
        ]
        bundle_kg = _bundles(instance) * weights
        kg = np.column_stack([instance.need @ bundle_kg.T, instance.floor @ weights])[..., None]
        remainder = kg % steps
        useful = (
            (remainder > CUTS.least_remainder * steps)
            & (remainder < (1 - CUTS.least_remainder) * steps)
            & (kg < CUTS.most_steps_in_need * steps)
        )
        bundle_kg = np.vstack([bundle_kg, weights])
        return cls(steps, bundle_kg, remainder, cover(kg, steps, remainder), useful)

    def excess(self, area: np.ndarray, kg: np.ndarray) -> np.ndarray:
        """[entry, step] excess(w) of each weight that goes to its `area`."""
        return kg[:, None] - cover(kg[:, None], self.step, self.remainder[area, 0])

    def most_excess(self, instance: Instance) -> np.ndarray:
        """[area, step] excess(D)"""
        return self.excess(np.arange(len(instance.need)), instance.need_kg)

    def basic_covers_and(self, more: np.ndarray | None) -> np.ndarray:
        """A mask of the cover rows for the whole need and the floors, and those in `more`."""
        chosen = np.zeros_like(self.useful)
        chosen[:, [0, -1]] = True
        if more is not None and more.shape == chosen.shape:
            chosen |= more
        return chosen & self.useful

    def add_excess_rows(
        self, model: Model, sent: LaneVariables, chosen: np.ndarray, weight_kg: np.ndarray
    ) -> np.ndarray:
        """Σ excess(weight)·x ≤ excess(D), for the mask `chosen` and vehicles of known weight."""
        program, area = model.program, sent.lanes.area
        rows = program.add_rows("excess[area,step]", self.most_excess(model.instance), where=chosen)
        excess = self.excess(area, weight_kg)
        excess[excess < NEGLIGIBLE * self.step] = 0
        program.add_terms(rows[area], sent.vehicles[:, None], excess)
        return rows

    def add_cover_rows(
        self, model: Model, sent: LaneVariables, chosen: np.ndarray, capacity_kg: np.ndarray
    ) -> np.ndarray:
        """Σ a·(u + s) + Σ cover(capacity)·x ≥ cover(D), for the mask `chosen`."""
        program, area = model.program, sent.lanes.area
        rows = program.add_rows("cover[area,bundle,step]", -self.needed, where=chosen)
        row_area, bundle, step = picked = np.nonzero(chosen)
        row, weights = rows[picked], self.bundle_kg[bundle]
        is_floor = bundle == len(self.bundle_kg) - 1
        program.add_terms(row[:, None], model.unmet[row_area], -weights * ~is_floor[:, None])
        program.add_terms(row[:, None, None], model.missing[row_area], -weights[..., None])
        # Pair every variable with every row of its area.
        first = np.searchsorted(row_area, area)
        count = np.searchsorted(row_area, area, side="right") - first
        entry = np.repeat(np.arange(len(area)), count)
        paired = np.arange(count.sum()) - np.repeat(count.cumsum() - count - first, count)
        covered = cover(capacity_kg[entry], self.step[step[paired]], self.remainder[picked][paired])
        program.add_terms(row[paired], sent.vehicles[entry], -covered)
        return rows

    def cover_by_vehicle(self, load_kg: np.ndarray) -> np.ndarray:
        """[area, bundle, step, vehicle] cover(V) of each vehicle type."""
        return cover(load_kg, self.step[:, None], self.remainder[..., None])


def _bundles(instance: Instance) -> np.ndarray:
    """[bundle, item] Every subset of a few items. Of many, the n most valuable per kilogram."""
    network = instance.network
    count = len(network.items)
    if count <= CUTS.most_items_for_all_bundles:
        return np.arange(2**count - 1, 0, -1)[:, None] >> np.arange(count) & 1
    rank = np.argsort(np.argsort(-network.importance * network.max_loss / network.kg_per_unit))
    return rank < np.arange(count, 0, -1)[:, None]
