"""An adopted plan's deliveries, and where the goods of each are after what was recorded of it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.library import Adoption
from planner.library.journal import Outcome, Record
from planner.operation.messages import Refusal
from planner.plan.waybills import Delivery
from planner.scenario import Network
from planner.scenario.cells import CellError
from planner.text.formatting import amount, quantity, separated
from planner.text.language import tr


class Whereabouts(NamedTuple):
    """[item] each. Together they are all that left the reserve."""

    on_the_road: np.ndarray
    arrived: np.ndarray
    returned: np.ndarray
    lost: np.ndarray


@dataclass(frozen=True, eq=False)
class Dispatch:
    """A delivery of an adopted plan, with the latest entry about it."""

    adoption: Adoption
    network: Network
    delivery: Delivery
    record: Record | None = None

    @property
    def outcome(self) -> Outcome:
        return self.record.outcome if self.record else Outcome()

    @property
    def load(self) -> dict[str, float]:
        amounts = zip(self.network.items, self.delivery.load.tolist(), strict=True)
        return {item: units for item, units in amounts if units}

    @property
    def whereabouts(self) -> Whereabouts:
        outcome, load = self.outcome, self.delivery.load
        arrived = np.array([outcome.received.get(item, 0.0) for item in self.network.items])
        arrived = load if outcome.status == "received" else arrived
        rest = (load - arrived) * outcome.is_settled
        on_the_road = load * (outcome.status == "sent")
        return Whereabouts(
            on_the_road, arrived, rest * outcome.returned, rest * (not outcome.returned)
        )

    def quantity(self, item: str) -> str:
        """What is sent of it."""
        at = self.network.items.index(item)
        return quantity(self.delivery.load[at], self.network.units[at])

    @property
    def goods_in_words(self) -> str:
        """Masks 80 of 100 boxes, Gowns 20 pieces"""
        received = self.outcome.received
        return separated(
            tr(
                "{item} {received} of {sent}",
                item=item,
                received=amount(received[item]),
                sent=self.quantity(item),
            )
            if received.get(item, sent) != sent
            else tr("{item} {amount}", item=item, amount=self.quantity(item))
            for item, sent in self.load.items()
        )

    def counted(self, item: str, received: float) -> float:
        """What was counted of an item. The figure on the waybill, which is rounded, means all."""
        number, load = self.delivery.number, self.load
        if item not in load:
            raise CellError(Refusal.ITEM_NOT_CARRIED(number=number, item=item, items=list(load)))
        if amount(received) == amount(load[item]):
            return load[item]
        if received > load[item]:
            raise CellError(
                Refusal.MORE_THAN_SENT(number=number, item=item, sent=load[item], received=received)
            )
        return received

    def outcome_of(self, received: Mapping[str, float], *, returned: bool) -> Outcome:
        """From what was `counted` of every item."""
        if received == self.load:
            return Outcome("received")
        if any(received.values()):
            return Outcome("partial", dict(received), returned)
        return Outcome("failed", returned=returned)


def deliveries_table(dispatches: Iterable[Dispatch]) -> pd.DataFrame:
    """One row for each delivery and item."""
    rows = []
    for dispatch in dispatches:
        delivery, network, record = dispatch.delivery, dispatch.network, dispatch.record
        about = dispatch.adoption.id, delivery.number, delivery.waybill, delivery.vehicle
        entry = (
            (record.author, record.recorded_at.isoformat(), record.note) if record else ("",) * 3
        )
        amounts = np.array([delivery.load, *dispatch.whereabouts])
        rows += [
            (
                *(*about, delivery.reserve, delivery.area, network.items[at], network.units[at]),
                *(dispatch.outcome.status, *amounts[:, at], *entry),
            )
            for at in np.flatnonzero(delivery.load)
        ]
    columns = "plan delivery waybill vehicle reserve area item unit status planned"
    columns += " on_the_road received returned lost by at note"
    return pd.DataFrame(rows, columns=columns.split())
