"""Add deliveries of several plans up, under the names and units that the tables have now."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from planner.library import Library
from planner.library.alignment import later_names
from planner.operation.deliveries import Dispatch
from planner.scenario import Network
from planner.scenario.assumptions import Renames


@dataclass(frozen=True)
class Tally:
    """Each array has a last row for the places, and a last column for the items, since removed."""

    taken: np.ndarray  # [reserve, item] left, and not returned
    on_the_road: np.ndarray  # [area, item]
    arrived: np.ndarray  # [area, item]
    lost: np.ndarray  # [area, item]

    def since(self, earlier: Tally) -> Tally:
        pairs = zip(vars(self).values(), vars(earlier).values(), strict=True)
        return Tally(*(now - then for now, then in pairs))


class Present:
    """One revision of a scenario, into which the figures of earlier ones are brought."""

    def __init__(self, library: Library, scenario: str, revision: int, network: Network) -> None:
        self.network, self._library, self._revision = network, library, (scenario, revision)
        self._names: dict[int, Renames] = {}

    def names(self, revision: int, table: str) -> dict[str, str]:
        """The rows of that revision that are still there, and what each is called now."""
        if revision not in self._names:
            scenario, present = self._revision
            self._names[revision] = later_names(self._library.trail(scenario, revision, present))
        return dict(self._names[revision][table])

    def positions(self, revision: int, table: str, names: Sequence[str]) -> dict[str, int]:
        """Where each of that revision's names now stands; -1 if it is gone."""
        network, later = self.network, self.names(revision, table)
        rows = {"supply": network.reserves, "demand": network.areas, "items": network.items}[table]
        at = {name: position for position, name in enumerate(rows)}
        return {name: at.get(later.get(name, name), -1) for name in names}

    def tally(self, dispatches: Iterable[Dispatch]) -> Tally:
        network, plans = self.network, dict[int, list[Dispatch]]()
        sizes = len(network.reserves), *[len(network.areas)] * 3
        tally = Tally(*(np.zeros((size + 1, len(network.items) + 1)) for size in sizes))
        for dispatch in dispatches:
            plans.setdefault(dispatch.adoption.id, []).append(dispatch)
        for own in plans.values():
            revision, then = own[0].adoption.revision, own[0].network
            reserves = self.positions(revision, "supply", then.reserves)
            areas = self.positions(revision, "demand", then.areas)
            conversion = self._conversion(revision, then)
            for dispatch in own:
                road, arrived, _, lost = np.array(dispatch.whereabouts) @ conversion
                area = areas[dispatch.delivery.area]
                tally.taken[reserves[dispatch.delivery.reserve]] += road + arrived + lost
                tally.on_the_road[area] += road
                tally.arrived[area] += arrived
                tally.lost[area] += lost
        return tally

    def _conversion(self, revision: int, then: Network) -> np.ndarray:
        """[item then, item now] An item that has another unit now is converted by its weight."""
        now = self.network
        conversion = np.zeros((len(then.items), len(now.items) + 1))
        for old, new in enumerate(self.positions(revision, "items", then.items).values()):
            is_same = new < 0 or then.units[old] == now.units[new]
            conversion[old, new] = 1 if is_same else then.kg_per_unit[old] / now.kg_per_unit[new]
        return conversion
