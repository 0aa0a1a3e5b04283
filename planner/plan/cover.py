"""Days of cover: how long each area's stock lasts, before a plan and with it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from planner.plan.flows import Flows
from planner.plan.tables import pick
from planner.text.formatting import duration
from planner.text.language import tr

_HOURS_A_DAY = 24
_LEAST_GAP_HOURS = 1 / 60


def cover_table(flows: Flows) -> pd.DataFrame:
    """One row for each item that an area is known to use."""
    network = flows.network
    area, item = used = np.nonzero(network.daily_use)
    return pd.DataFrame(
        {
            "area": pick(network.areas, area),
            "item": pick(network.items, item),
            "unit": pick(network.units, item),
            "daily_use": network.daily_use[used],
            "on_hand": network.on_hand[used],
            "in_transit": network.in_transit[used],
            "delivered": flows.delivered[used],
            "days_before": network.days_of_cover()[used],
            "days_after": network.days_of_cover(flows.delivered)[used],
            "stockout_hours": stockouts(flows)[0][used],
        }
    )


def least_cover(flows: Flows) -> tuple[np.ndarray, np.ndarray]:
    """[area] The days of the item that lasts least, before and after; NaN if no use is known."""
    before, after = (flows.network.days_of_cover(added) for added in (0.0, flows.delivered))
    return np.fmin.reduce(before, axis=1), np.fmin.reduce(after, axis=1)


def stockouts(flows: Flows) -> tuple[np.ndarray, np.ndarray]:
    """[area, item] The hours without stock while a delivery is on its way, and when they begin."""
    network, deliveries = flows.network, flows.deliveries
    lasts_until = network.days_of_cover() * _HOURS_A_DAY
    hourly = np.where(network.daily_use > 0, network.daily_use, np.nan) / _HOURS_A_DAY
    without, since = np.zeros(hourly.shape), np.full(hourly.shape, np.nan)
    for at in np.argsort(deliveries.hours) if network.daily_use.any() else ():
        area, load = deliveries.area[at], deliveries.load[at]
        gap = deliveries.hours[at] - lasts_until[area]
        gap = np.where((load > 0) & (gap >= _LEAST_GAP_HOURS), gap, 0.0)
        since[area] = np.fmin(since[area], np.where(gap > 0, lasts_until[area], np.nan))
        without[area] += gap
        lasts_until[area] += gap + load / hourly[area]
    return without, since


def stockout_warnings(flows: Flows) -> dict[str, str]:
    """For each area that runs out before its delivery, the longest wait first: a sentence."""
    network, (without, since), warnings = flows.network, stockouts(flows), {}
    longest = without.max(axis=1)
    for area in np.argsort(-longest, kind="stable")[: np.count_nonzero(longest)]:
        name, item = network.areas[area], without[area].argmax()
        values = {"area": name, "item": network.items[item], "wait": duration(longest[area])}
        if hours := since[area, item]:
            warnings[name] = tr(
                "{area} runs out of {item} after {time}, and waits {wait} for its delivery.",
                time=duration(hours),
                **values,
            )
        else:
            warnings[name] = tr(
                "{area} has no {item} left, and waits {wait} for its delivery.", **values
            )
    return warnings
