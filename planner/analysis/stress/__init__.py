"""The stress test: keep the chosen centers, sample what may happen, and plan deliveries again."""

from planner.analysis.stress.report import StressTest
from planner.analysis.stress.running import most_solves, stress
from planner.analysis.stress.sampling import Uncertainty

__all__ = ["StressTest", "Uncertainty", "most_solves", "stress"]
