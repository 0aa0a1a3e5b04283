"""Weights and loads in words, for what a figure says of a place, a leg or a stop."""

from __future__ import annotations

import numpy as np

from planner.plan.flows import Flows
from planner.scenario import Network
from planner.text.formatting import amount, apart, duration, percent, quantity, unit_name
from planner.text.language import tr, trc, trn

_MOST_LINES = 8


def weight(kg: float) -> str:
    if kg >= 1000:
        return tr("{tonnes} t", tonnes=amount(kg / 1000))
    return tr("{kg} kg", kg=amount(kg))


def labelled(name: str, value: str) -> str:
    return tr("{name}: {value}", name=name, value=value)


def in_currency(heading: str, currency: str) -> str:
    """Loss (CNY). The currency may be empty."""
    return tr("{name} ({unit})", name=heading, unit=currency) if currency else heading


def clauses(parts: list[str]) -> str:
    """A; B; C, for parts that may hold commas."""
    return trc("between the clauses of a list", "; ").join(parts)


def time_span(start_hours: float, end_hours: float) -> str:
    """1 h to 2 h 30 min, or one time if both read alike."""
    start, end = duration(start_hours), duration(end_hours)
    return (
        start if start == end else trc("a span of time", "{start} to {end}", start=start, end=end)
    )


def part_of(part: float, whole: float, unit: str) -> str:
    """99.97 of 100 kg: a part never reads as the whole."""
    some, of = apart(part, whole, write=amount)
    return tr("{part} of {whole} {unit}", part=some, whole=of, unit=unit_name(whole, unit))


def load_lines(network: Network, load: np.ndarray) -> list[str]:
    rows = zip(network.items, network.units, load.tolist(), strict=True)
    return shortened([labelled(item, quantity(part, unit)) for item, unit, part in rows if part])


def on_board(flows: Flows, leg: int) -> str:
    """1.2 t on board: 60% full by weight, 95% by volume."""
    if not flows.leg_kg[leg]:
        return trc("a vehicle", "Empty")
    load, by_weight = weight(flows.leg_kg[leg]), percent(flows.leg_weight_share[leg])
    if (by_volume := flows.leg_volume_share[leg]) > 0:
        return tr(
            "{load} on board: {by_weight} full by weight, {by_volume} by volume",
            load=load,
            by_weight=by_weight,
            by_volume=percent(by_volume),
        )
    return tr("{load} on board: {by_weight} full by weight", load=load, by_weight=by_weight)


def shortened(lines: list[str]) -> list[str]:
    if len(lines) <= _MOST_LINES:
        return lines
    rest = trn("and {count} more item", "and {count} more items", len(lines) - _MOST_LINES + 1)
    return [*lines[: _MOST_LINES - 1], rest]
