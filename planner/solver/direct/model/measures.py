"""The measures in which a vehicle fills up: weight, and volume where that can run out first."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.scenario import Network
from planner.solver.tolerances import QUOTIENT_ERROR


class Measure(NamedTuple):
    size: np.ndarray  # [item] of one unit
    capacity: np.ndarray  # [vehicle] finite
    divisor: np.ndarray  # [item] `size`, with a negligible one in place of 0


def measures_of(network: Network) -> tuple[Measure, ...]:
    """Weight, and then volume unless no load within the payloads could pass a cargo space."""
    kg, m3 = network.kg_per_unit, network.m3_per_unit
    weight = Measure(kg, network.load_kg, kg)
    most_m3 = network.load_kg * (m3 / kg).max()
    if (most_m3 <= network.load_m3).all():
        return (weight,)
    load_m3 = np.minimum(network.load_m3, most_m3)
    negligible = QUOTIENT_ERROR * (load_m3 / network.load_kg).min() * kg
    return weight, Measure(m3, load_m3, np.maximum(m3, negligible))
