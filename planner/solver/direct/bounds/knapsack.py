"""Continuous knapsacks, one a lane, solved for every size of load at once.

The best gain is concave in the size. With one limit its pieces are the items, best first. A second
limit adds pieces in which one item pushes another out, and the parametric simplex finds them.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.solver.tolerances import NEGLIGIBLE, SUM_ERROR


@dataclass(frozen=True)
class GainCurves:
    """[lane, piece] The best gain as a function of the load's size, by falling slope."""

    slope: np.ndarray
    length: np.ndarray
    start: np.ndarray

    @classmethod
    def of(cls, slope: np.ndarray, length: np.ndarray) -> GainCurves:
        return cls(slope, length, start=length.cumsum(axis=1) - length)

    def __getitem__(self, rows: np.ndarray) -> GainCurves:
        return GainCurves(self.slope[rows], self.length[rows], self.start[rows])

    def taken(self, size: np.ndarray) -> np.ndarray:
        """How much of each piece the best load of `size` holds."""
        return np.clip(size[:, None] - self.start, 0, self.length)

    def gain(self, size: np.ndarray) -> np.ndarray:
        return row_sums(self.slope * self.taken(size))


class Knapsacks:
    """One limit. The arguments are [lane, item]: gain per size, most size, and size of a unit."""

    def __init__(self, per_size: np.ndarray, most: np.ndarray, size: np.ndarray) -> None:
        self._order, self._size = np.argsort(-per_size, axis=1), size
        self.curves = GainCurves.of(
            *(np.take_along_axis(part, self._order, axis=1) for part in (per_size, most))
        )

    def load(self, size: np.ndarray) -> np.ndarray:
        """[lane, item] The units in the best load of `size`."""
        load = np.empty(self._order.shape)
        np.put_along_axis(load, self._order, self.curves.taken(size), axis=1)
        return load / self._size


class TwoLimitKnapsacks:
    """Loads that grow in `size` up to `capacity[lane]`, and keep `other` within its own.

    `gain`, `size` and `other` are [lane, item] for one unit, and `most` is in units. Every item is
    either left out or fully loaded, but for the basic one, which gives way in the other measure.
    The room left in that measure counts as one more item, and is the first basic one.
    """

    def __init__(
        self,
        gain: np.ndarray,
        most: np.ndarray,
        *,
        size: np.ndarray,
        capacity: np.ndarray,
        other: np.ndarray,
        other_capacity: np.ndarray,
    ) -> None:
        self._most = most
        rows, room = np.arange(len(most)), most.shape[1]
        gain, most, size, other = (
            np.insert(part, room, value, axis=1)
            for part, value in ((gain, 0), (most, np.inf), (size, 0), (other, 1))
        )
        load, basic = np.zeros(most.shape), np.full(len(rows), room)
        load[:, room] = other_capacity
        direction = (most > 0).astype(float)  # 1 where an item can rise, and -1 where it can fall
        slopes, lengths, free = [], [], capacity
        self._moves: list[list[tuple[np.ndarray, np.ndarray]]] = []  # items and their changes
        while True:
            displaced = other / other[rows, basic, None]
            growth = direction * (size - displaced * size[rows, basic, None])
            profit = direction * (gain - displaced * gain[rows, basic, None])
            slope = profit / np.where(growth > NEGLIGIBLE * size, growth, np.inf)
            item = slope.argmax(axis=1)
            at, at_basic = (rows, item), (rows, basic)
            going, sign, rate = (slope[at] > 0) & (free > 0), direction[at], displaced[at]
            leeway = np.where(sign > 0, load[at_basic], most[at_basic] - load[at_basic]).clip(0)
            step = np.divide(leeway, rate, out=np.full(len(rows), np.inf), where=rate > 0)
            pivots = going & (step < most[at])
            step = np.where(going, np.minimum(step, most[at]), 0)

            slopes.append(slope[at])
            lengths.append(step * growth[at])
            self._moves.append([(item, sign * step), (basic, -sign * step * rate)])
            if not going.any():
                break
            for moved, change in self._moves[-1]:
                load[rows, moved] += change
            free = free - lengths[-1]
            direction[at] = np.where(going, -sign, sign)
            direction[at_basic] = np.where(pivots, sign, direction[at_basic])
            basic = np.where(pivots, item, basic)
        self.curves = GainCurves.of(np.column_stack(slopes), np.column_stack(lengths))

    def load(self, size: np.ndarray) -> np.ndarray:
        """[lane, item] The units in the best load of `size`."""
        length, rows = self.curves.length, np.arange(len(size))
        shares = self.curves.taken(size) / np.where(length > 0, length, 1)
        load = np.zeros((len(size), self._most.shape[1] + 1))
        for share, move in zip(shares.T, self._moves, strict=True):
            for moved, change in move:
                load[rows, moved] += share * change
        load = np.minimum(load[:, :-1], self._most)
        return np.where(load > SUM_ERROR * self._most, load, 0.0)


def row_sums(values: np.ndarray) -> np.ndarray:
    # NumPy reduces a short last axis slowly; a product with ones is several times faster.
    return values @ np.ones(values.shape[1])
