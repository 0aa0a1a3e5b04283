"""The trade-off curve as plain SVG, for the briefing."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from planner.analysis.curve import beats, curve_through, position_of
from planner.figures import palette
from planner.figures.axes import log_ticks, round_ticks, spans_magnitudes, tick_label
from planner.figures.front_marks import AS_MUCH_LABEL, cheapest_as_much
from planner.figures.print_map import WIDTH, svg, text
from planner.plan import Plan
from planner.text.formatting import money

_HEIGHT = 230
_LEFT, _RIGHT, _TOP, _BOTTOM = 85, WIDTH - 40, 26, _HEIGHT - 38
_FAINT = 'fill="#56636f"'


def front_caption(front: Sequence[Plan], plan: Plan) -> str:
    """Plain text. No dot is called recommended: the paper may outlive a recommendation."""
    words = "This plan is the orange dot. Each other dot is the cheapest plan found for its loss."
    better = [p for p in front if beats(p, plan) and p.cost <= plan.cost and p.loss <= plan.loss]
    if not better:
        return words
    best, currency = min(better, key=lambda other: other.cost), plan.scenario.currency
    gains = (
        f"{verb} {money(gain, currency)} less" if gain else f"{verb} the same"
        for verb, gain in (("costs", plan.cost - best.cost), ("loses", plan.loss - best.loss))
    )
    return f"{words} One of them does better than this plan: it {' and '.join(gains)}."


def front_svg(front: Sequence[Plan], plan: Plan) -> str:
    """The curve through `plan`, which is orange and ringed."""
    plans = curve_through(plan, front)
    star = position_of(plan, plans)
    losses, costs = np.array([p.loss for p in plans]), np.array([p.cost for p in plans])
    logarithmic = spans_magnitudes(losses)
    loss_ticks = (
        log_ticks(losses.min(), losses.max())
        if logarithmic
        else round_ticks(losses.min(), losses.max())
    )
    cost_ticks = round_ticks(0, costs.max())

    def across(cost: float) -> float:
        return float(np.interp(cost, (cost_ticks[0], cost_ticks[-1]), (_LEFT, _RIGHT)))

    def down(loss: float) -> float:
        values = np.array([loss, loss_ticks[0], loss_ticks[-1]])
        value, *ends = np.log(values) if logarithmic else values
        return float(np.interp(value, ends, (_BOTTOM, _TOP)))

    unit = f" ({plan.scenario.currency})" if plan.scenario.currency else ""
    parts = [
        text(_LEFT - 8, 12, f"Loss{unit}", 'text-anchor="end" font-weight="600"'),
        text(_RIGHT, _HEIGHT - 4, f"Cost{unit}", 'text-anchor="end" font-weight="600"'),
    ]
    for tick in loss_ticks:
        parts.append(f'<path d="M{_LEFT},{down(tick):.1f}H{_RIGHT}" stroke="#dfe4e9"/>')
        parts.append(
            text(_LEFT - 8, down(tick) + 3.5, tick_label(tick), f'text-anchor="end" {_FAINT}')
        )
    for tick in cost_ticks:
        parts.append(
            text(across(tick), _BOTTOM + 17, tick_label(tick), f'text-anchor="middle" {_FAINT}')
        )
    spots = [(round(across(p.cost), 1), round(down(p.loss), 1)) for p in plans]
    x, y = spots[star]
    line = " ".join(f"{a},{b}" for a, b in spots)
    parts.append(
        f'<polyline points="{line}" fill="none" stroke="{palette.GREY}" stroke-dasharray="3"/>'
    )
    as_much = cheapest_as_much(plans, star)
    for position, (a, b) in reversed(list(enumerate(spots))):
        colour = {star: palette.ORANGE, as_much: palette.GREEN}.get(position, palette.BLUE)
        if position == as_much:
            style = f'class="halo" text-anchor="end" fill="{colour}"'
            parts.append(text(a - 12, b + 12, AS_MUCH_LABEL, style))
        parts.append(f'<circle cx="{a}" cy="{b}" r="4.5" fill="{colour}"/>')
    parts.append(
        f'<circle cx="{x}" cy="{y}" r="9" fill="none" stroke="#1b2733" stroke-width="1.5"/>'
    )
    parts.append(
        text(x, y - 14, "This plan", 'class="halo" text-anchor="middle" font-weight="600"')
    )
    return svg(_HEIGHT, "Loss against cost", parts)
