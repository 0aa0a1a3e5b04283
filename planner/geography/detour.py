"""Learn from the listed roads how much longer than the straight line the others may be."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.scenario import Scenario
from planner.scenario.distances import DETOUR_AT_KM, Detour, least_road_km
from planner.text.formatting import number, percent, significant
from planner.text.language import sentences, tr, trn

FEWEST_ROADS = 5
_SHORTEST_KM = 1.0
_WILDEST_RATIO = 6.0
_FOLDS = 20
_MOST_FITTED = 300
# A second figure is learnt only from this many roads, and if it cuts the error by this share.
_FEWEST_FOR_GROWTH, _WORTH_A_FIGURE = 8, 0.05


@dataclass(frozen=True)
class LearntDetour:
    """Errors are the median and the 90th percentile, on roads that were held out of the fit."""

    detour: Detour
    roads: int
    shortest_km: float
    longest_km: float
    errors: tuple[float, float]
    errors_now: tuple[float, float]

    @property
    def is_better(self) -> bool:
        return sum(self.errors) < (1 - _WORTH_A_FIGURE) * sum(self.errors_now)

    @property
    def settings(self) -> dict[str, float]:
        return {"detour_factor": self.detour.factor, "detour_growth": self.detour.growth}

    def words(self) -> str:
        (median, high), (median_now, high_now) = self.errors, self.errors_now
        return sentences(
            self._rule(),
            tr(
                "On roads that it had not seen, that is off by {median} at the median and {high} "
                "at the 90th percentile.",
                median=percent(median),
                high=percent(high),
            ),
            tr(
                "The present setting is off by {median} at the median and {high} at the 90th "
                "percentile.",
                median=percent(median_now),
                high=percent(high_now),
            ),
        )

    def _rule(self) -> str:
        if not self.detour.growth:
            return trn(
                "By the {count} listed road, a road is {factor} times the straight line.",
                "By the {count} listed roads, a road is {factor} times the straight line.",
                self.roads,
                factor=significant(self.detour.factor),
            )
        short, long = (
            significant(float(self.detour.km(np.array(km))) / km, 3)
            for km in (self.shortest_km, self.longest_km)
        )
        return trn(
            "By the {count} listed road, a road is {short_factor} times a straight line of "
            "{short_km} km, and {long_factor} times one of {long_km} km.",
            "By the {count} listed roads, a road is {short_factor} times a straight line of "
            "{short_km} km, and {long_factor} times one of {long_km} km.",
            self.roads,
            short_factor=short,
            short_km=number(self.shortest_km),
            long_factor=long,
            long_km=number(self.longest_km),
        )


def learn_detour(scenario: Scenario) -> LearntDetour | None:
    """None if too few roads are listed between places with coordinates."""
    stamps = scenario.stamps
    roads = stamps.roads.known()
    roads = roads.only(np.unique(stamps.key(roads.start, roads.end), return_index=True)[1])
    straight = stamps.straight_km(roads.start, roads.end)
    usable = (straight >= _SHORTEST_KM) & (roads.km > np.maximum(least_road_km(straight), 0))
    usable &= roads.km < _WILDEST_RATIO * straight
    order = np.argsort(straight[usable])
    straight, km = straight[usable][order], roads.km[usable][order]
    if len(km) < FEWEST_ROADS:
        return None
    grows, errors = False, _held_out_errors(straight, km, grows=False)
    if len(km) >= _FEWEST_FOR_GROWTH:
        by_length = _held_out_errors(straight, km, grows=True)
        if sum(by_length) < (1 - _WORTH_A_FIGURE) * sum(errors):
            grows, errors = True, by_length
    now = _errors(Detour.of(scenario.settings).km(straight), km)
    detour = _fit(straight, km, grows=grows)
    return LearntDetour(detour, len(km), float(straight[0]), float(straight[-1]), errors, now)


def _fit(straight: np.ndarray, km: np.ndarray, *, grows: bool) -> Detour:
    """By the Theil-Sen estimator, which one road round a lake does not sway."""
    ratio, decades, growth = km / straight, np.log10(straight / DETOUR_AT_KM), 0.0
    if grows:
        x, y = (column[:: len(km) // _MOST_FITTED + 1] for column in (decades, ratio))
        run, rise = x[:, None] - x, y[:, None] - y
        growth = float(np.median(rise[run > 0] / run[run > 0])) if run.any() else 0.0
    growth = round(float(np.clip(growth, -1, 1)), 2) + 0.0
    return Detour(max(1.0, round(float(np.median(ratio - growth * decades)), 2)), growth)


def _held_out_errors(straight: np.ndarray, km: np.ndarray, *, grows: bool) -> tuple[float, float]:
    folds, estimates = np.arange(len(km)) % _FOLDS, np.zeros(len(km))
    for fold in np.unique(folds):
        held = folds == fold
        estimates[held] = _fit(straight[~held], km[~held], grows=grows).km(straight[held])
    return _errors(estimates, km)


def _errors(estimates: np.ndarray, km: np.ndarray) -> tuple[float, float]:
    median, high = np.quantile(abs(estimates / km - 1), [0.5, 0.9]).tolist()
    return median, high
