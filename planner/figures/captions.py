"""Weights and loads in words, for what a figure says of a place, a leg or a stop."""

from __future__ import annotations

import numpy as np

from planner.plan.flows import Flows
from planner.scenario import Network
from planner.text.formatting import amount, apart, percent, quantity, unit_name

_MOST_LINES = 8


def weight(kg: float) -> str:
    return f"{amount(kg / 1000)} t" if kg >= 1000 else f"{amount(kg)} kg"


def part_of(part: float, whole: float, unit: str) -> str:
    """99.97 of 100 kg: a part never reads as the whole."""
    some, of = apart(part, whole, write=amount)
    return f"{some} of {of} {unit_name(whole, unit)}"


def load_lines(network: Network, load: np.ndarray) -> list[str]:
    rows = zip(network.items, network.units, load.tolist(), strict=True)
    return shortened([f"{item}: {quantity(part, unit)}" for item, unit, part in rows if part])


def on_board(flows: Flows, leg: int) -> str:
    """1.2 t on board: 60% full by weight, 95% by volume."""
    if not flows.leg_kg[leg]:
        return "Empty"
    full = f"{percent(flows.leg_weight_share[leg])} full by weight"
    if (by_volume := flows.leg_volume_share[leg]) > 0:
        full += f", {percent(by_volume)} by volume"
    return f"{weight(flows.leg_kg[leg])} on board: {full}"


def shortened(lines: list[str]) -> list[str]:
    if len(lines) <= _MOST_LINES:
        return lines
    return [*lines[: _MOST_LINES - 1], f"and {len(lines) - _MOST_LINES + 1} more items"]
