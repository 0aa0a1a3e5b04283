"""How each area has fared, round by round."""

from __future__ import annotations

import numpy as np
import pandas as pd

from planner.library.alignment import later_names
from planner.operation.ledger import Ledger
from planner.operation.tally import Present
from planner.scenario import Network

_COLUMNS = ["round", "area", "need_kg", "brought_kg", "share_met", "days_of_cover", "short"]
_ROUNDING = 1e-3  # of a need


def history(ledger: Ledger) -> pd.DataFrame:
    """A row for each round and area, against the need for which its last plan was made.

    Goods count once they are sent, and no longer if they fail to arrive.
    """
    library, rows = ledger.library, []
    with library.database.transaction():
        adoptions, recorded = ledger.adoptions(), ledger.recorded()
        ends = [ended.last_adoption for ended in ledger.journal.rounds()]
        latest = library.latest(ledger.scenario).number
    for number, (after, until) in enumerate(zip([0, *ends], [*ends, np.inf], strict=True), start=1):
        own = [adoption for adoption in adoptions if after < adoption.id <= until]
        if not own:
            continue
        network = ledger.adopted(own[0]).network
        ids, present = (
            {a.id for a in own},
            Present(library, ledger.scenario, own[0].revision, network),
        )
        tally = present.tally(dispatch for dispatch in recorded if dispatch.adoption.id in ids)
        brought, waiting = (
            (tally.on_the_road + tally.arrived)[:-1, :-1],
            np.zeros(network.need.shape),
        )
        for dispatch in ledger.dispatches(own[0]) if until == np.inf else ():
            if dispatch.outcome.status == "planned":
                waiting[network.areas.index(dispatch.delivery.area)] += dispatch.delivery.load
        called = later_names(library.trail(ledger.scenario, own[0].revision, latest))["demand"]
        figures = zip(network.areas, *_figures(network, brought, waiting), strict=True)
        rows += [(number, called.get(area, area), *rest) for area, *rest in figures]
    return pd.DataFrame(rows, columns=_COLUMNS)


def short_more_than_once(rounds: pd.DataFrame) -> dict[str, int]:
    """From `history`: those areas and their numbers of rounds, the most often short first."""
    counts = (
        rounds.groupby("area", sort=False)["short"]
        .sum()
        .sort_values(ascending=False, kind="stable")
    )
    return {str(area): int(count) for area, count in counts.items() if count > 1}


def _figures(network: Network, brought: np.ndarray, waiting: np.ndarray) -> list[np.ndarray]:
    """[area] each. An area is not short of what is `waiting` to be sent in a round under way."""
    need_kg = network.need @ network.kg_per_unit
    met_kg = np.minimum(brought, network.need) @ network.kg_per_unit
    lacking = network.need - brought - waiting
    return [
        need_kg,
        brought @ network.kg_per_unit,
        met_kg / np.where(need_kg > 0, need_kg, np.nan),
        np.fmin.reduce(network.days_of_cover(brought), axis=1),
        (lacking > np.maximum(_ROUNDING * network.need, (1 - _ROUNDING) * network.whole)).any(
            axis=1
        ),
    ]
