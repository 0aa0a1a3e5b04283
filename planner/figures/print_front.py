"""The trade-off curve as plain SVG, for the briefing."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from planner.analysis.curve import beats, curve_through, position_of
from planner.figures import palette
from planner.figures.axes import log_ticks, round_ticks, spans_magnitudes, tick_label
from planner.figures.captions import in_currency
from planner.figures.front_marks import AS_MUCH_LABEL, cheapest_as_much
from planner.figures.print_map import WIDTH, svg, text, text_width
from planner.plan import Plan
from planner.text.formatting import money
from planner.text.language import sentences, tr

_HEIGHT = 230
_LEAST_LEFT, _LEAST_RIGHT, _TOP, _BOTTOM = 85, 40, 26, _HEIGHT - 38
_FAINT = 'fill="#56636f"'


def front_caption(front: Sequence[Plan], plan: Plan) -> str:
    """Plain text. No dot is called recommended: the paper may outlive a recommendation."""
    words = tr(
        "This plan is the orange dot. Each other dot is the cheapest plan found for its loss."
    )
    better = [p for p in front if beats(p, plan) and p.cost <= plan.cost and p.loss <= plan.loss]
    if not better:
        return words
    best, currency = min(better, key=lambda other: other.cost), plan.scenario.currency
    cost, loss = money(plan.cost - best.cost, currency), money(plan.loss - best.loss, currency)
    if best.cost == plan.cost:
        gain = tr(
            "One of them does better than this plan: it costs the same and loses {loss} less.",
            loss=loss,
        )
    elif best.loss == plan.loss:
        gain = tr(
            "One of them does better than this plan: it costs {cost} less and loses the same.",
            cost=cost,
        )
    else:
        gain = tr(
            "One of them does better than this plan: it costs {cost} less and loses {loss} less.",
            cost=cost,
            loss=loss,
        )
    return sentences(words, gain)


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
    loss_title = in_currency(tr("Loss"), plan.scenario.currency)
    cost_title = in_currency(tr("Cost"), plan.scenario.currency)
    # Labels such as "20 mil millones" need wider margins, and leave room for only every other one.
    loss_width = max(map(text_width, [loss_title, *map(tick_label, loss_ticks)]))
    cost_width = max(text_width(tick_label(tick)) for tick in cost_ticks)
    left = max(_LEAST_LEFT, round(loss_width) + 8)
    right = WIDTH - max(_LEAST_RIGHT, round(cost_width / 2))
    is_crowded = cost_width * (len(cost_ticks) - 1) > right - left

    def across(cost: float) -> float:
        return float(np.interp(cost, (cost_ticks[0], cost_ticks[-1]), (left, right)))

    def down(loss: float) -> float:
        values = np.array([loss, loss_ticks[0], loss_ticks[-1]])
        value, *ends = np.log(values) if logarithmic else values
        return float(np.interp(value, ends, (_BOTTOM, _TOP)))

    parts = [
        text(left - 8, 12, loss_title, 'text-anchor="end" font-weight="600"'),
        text(right, _HEIGHT - 4, cost_title, 'text-anchor="end" font-weight="600"'),
    ]
    for tick in loss_ticks:
        parts.append(f'<path d="M{left},{down(tick):.1f}H{right}" stroke="#dfe4e9"/>')
        parts.append(
            text(left - 8, down(tick) + 3.5, tick_label(tick), f'text-anchor="end" {_FAINT}')
        )
    for tick in cost_ticks[:: 2 if is_crowded else 1]:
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
            parts.append(text(a - 12, b + 12, tr(AS_MUCH_LABEL), style))
        parts.append(f'<circle cx="{a}" cy="{b}" r="4.5" fill="{colour}"/>')
    parts.append(
        f'<circle cx="{x}" cy="{y}" r="9" fill="none" stroke="#1b2733" stroke-width="1.5"/>'
    )
    parts.append(
        text(x, y - 14, tr("This plan"), 'class="halo" text-anchor="middle" font-weight="600"')
    )
    return svg(_HEIGHT, tr("Loss against cost"), parts)
