"""The briefing: one HTML file with no script and no link, laid out for A4."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from planner.analysis.fair_shares import fair_shares
from planner.analysis.shortfalls import loss_by_cause, shortfall_reasons
from planner.exporting.provenance import Provenance
from planner.exporting.templates import TEMPLATES
from planner.figures import palette
from planner.figures.assumptions import assumptions
from planner.figures.captions import clauses, weight
from planner.figures.print_front import front_caption, front_svg
from planner.figures.print_map import flow_svg, item_map_svg, map_svg
from planner.figures.scene import Scene, has_map, plan_scene
from planner.importing.examples import source_notes
from planner.installation import installed_version
from planner.plan import Plan, tables, wording
from planner.plan.cover import cover_table
from planner.plan.driving_tables import tours_table
from planner.plan.promises import promises_table
from planner.scenario import SETTINGS
from planner.scenario.digest import weightiest_first
from planner.scenario.schema import Column, choice_title
from planner.text.formatting import (
    alike,
    amount,
    apart,
    duration,
    money,
    percentages,
    significant,
    timestamp,
)
from planner.text.language import tr, trc

# Beyond this a table stops being read; the workbook has every row.
_MOST_ROWS = 40
_MOST_REASONS = 14
_MOST_ITEMS = 8
_MOST_ITEM_MAPS = 6
_CLEARLY_CHEAPER = 0.95  # of the plan's cost


def briefing_html(
    plan: Plan, front: list[Plan] | None = None, provenance: Provenance | None = None
) -> str:
    """`front`, from `pareto`, adds the whole trade-off curve."""
    provenance = provenance or Provenance()
    scenario, scene = plan.scenario, plan_scene(plan)
    network, mapped = scenario.network, has_map(scenario)
    short = tables.deliveries_table(plan.flows).query("still_needed > 0")
    short = short.merge(shortfall_reasons(plan)[["area", "item", "reason"]], how="left")
    centers = tables.centers_table(plan.flows).query("open")
    fair = fair_shares(plan)
    return TEMPLATES.get_template("briefing/briefing.html").render(
        plan=plan,
        scenario=scenario,
        network=network,
        currency=scenario.currency,
        action=wording.action(plan),
        lacks=wording.lacks(plan),
        areas_without=wording.areas_without(plan),
        proof=wording.proof(plan),
        assumptions=assumptions(plan),
        fair=fair,
        causes=_causes(plan),
        evenness=wording.evenness(fair.lowest_share, fair.highest_share),
        below_fair_share=wording.below_fair_share(plan),
        items=list(tables.items_table(plan.flows).itertuples()),
        centers=list(centers.sort_values("weight_kg", ascending=False).itertuples()),
        tours=_tours(plan),
        short=list(short.sort_values("loss", ascending=False).itertuples()),
        mapped=mapped,
        figure=Markup(map_svg(scene) if mapped else flow_svg(scene)),
        has_rings=any(place.is_ringed for place in scene.places),
        item_maps=_item_maps(plan, scene) if mapped else {},
        saving=_saving(plan, front or []),
        front_caption=front_caption(front, plan) if front else "",
        front_figure=Markup(front_svg(front, plan)) if front else None,
        settings=_settings(plan),
        palette=palette,
        fullness=wording.fullness,
        spending=_spending(plan),
        vehicles=_vehicle_columns(plan),
        has_volume=network.m3_per_unit.any(),
        most_rows=_MOST_ROWS,
        most_reasons=_MOST_REASONS,
        most_items=_MOST_ITEMS,
        areas=_short_areas(plan),
        warnings=weightiest_first(plan.scenario.warnings),
        example_notes=_example_notes(plan),
        provenance=provenance,
        written=timestamp(provenance.written),
        cover=list(cover_table(plan.flows).sort_values("days_after", kind="stable").itertuples()),
        promises=list(promises_table(plan.flows).astype(object).replace(np.nan, None).itertuples()),
        version=installed_version() or "",
        page_numbers=_page_numbers(),
    )


def _page_numbers() -> Markup:
    """As the value of CSS's `content`."""
    words = tr("Page {page} of {pages}", page='" counter(page) "', pages='" counter(pages) "')
    return Markup(f'"{words}"')


def _causes(plan: Plan) -> str:
    losses = loss_by_cause(plan)
    shares = percentages(list(losses.values()))
    return clauses([f"{tr(cause)} {share}" for cause, share in zip(losses, shares, strict=True)])


def _item_maps(plan: Plan, scene: Scene) -> dict[str, Markup]:
    """For the items that go short. Those that some area wholly lacks come first."""
    flows = plan.flows
    if len(scene.items) < 2 or not flows.delivers_anything:
        return {}
    order = np.lexsort((-flows.unmet_loss.sum(axis=0), -flows.lacking.sum(axis=0)))
    short = [item for item in order.tolist() if flows.unmet[:, item].any()]
    return {scene.items[at]: Markup(item_map_svg(scene, at)) for at in short[:_MOST_ITEM_MAPS]}


def _saving(plan: Plan, front: list[Plan]) -> str:
    """What the nearest plan that is clearly cheaper would add to the loss."""
    cheaper = [
        other
        for other in front
        if other.cost < _CLEARLY_CHEAPER * plan.cost
        and other.loss > plan.loss
        and not alike(other.loss, plan.loss)
        and other.flows.delivers_anything
    ]
    if not cheaper:
        return ""
    other, currency = min(cheaper, key=lambda other: other.loss), plan.scenario.currency
    now, then = apart(plan.loss, other.loss)
    less = money(plan.cost - other.cost, currency)
    return tr(
        "Spending {less} less would raise the loss from {now} to {then}.",
        less=less,
        now=now,
        then=f"{then} {currency}".strip(),
    )


def _tours(plan: Plan) -> list[tuple[Any, list[str]]]:
    """Each vehicle's row of the tours table, and its way."""
    if not plan.tours:
        return []
    rows = tours_table(plan.flows, plan.tours).itertuples()
    return list(zip(rows, map(wording.itinerary, plan.tours), strict=True))


def _spending(plan: Plan) -> list[str]:
    priced = partial(money, currency=plan.scenario.currency)
    return [
        *[tr("{cost} in rent", cost=priced(plan.rent))] * bool(plan.rent),
        *[tr("{cost} in hire", cost=priced(plan.hire))] * bool(plan.hire),
        tr("{cost} in transport", cost=priced(plan.flows.transport_cost)),
    ]


def _vehicle_columns(plan: Plan) -> dict[str, list[str]]:
    """The vehicle types' figures in words, leaving out those that no type has."""
    network, flows = plan.scenario.network, plan.flows
    priced = partial(money, currency=plan.scenario.currency)

    def column(values: np.ndarray, words: Callable[[float], str]) -> list[str]:
        return [words(value) if np.isfinite(value) else tr("no limit") for value in values]

    columns = {
        trc("of a vehicle type", "Load"): column(network.load_kg, weight),
        tr("Speed"): column(
            network.speed_kmh, lambda speed: tr("{speed} km/h", speed=amount(speed))
        ),
        tr("Cost per km"): column(network.cost_per_km, priced),
    }
    if np.isfinite(network.load_m3).any():
        columns[tr("Cargo space")] = column(network.load_m3, lambda m3: f"{amount(m3)} m³")
    if network.hire.any():
        columns[trc("of a vehicle type", "Hire")] = column(network.hire, priced)
    if network.is_tours:
        columns[trc("of a vehicle type", "Stop")] = column(network.stop_hours, duration)
        columns[trc("of a vehicle type", "Shift")] = column(network.shift_hours, duration)
        if np.isfinite(network.max_loads).any():
            columns[tr("Most loads")] = column(network.max_loads, amount)
        if not network.visits_areas.all():
            columns[tr("Visits areas")] = [
                choice_title("yes" if visits else "no") for visits in network.visits_areas
            ]
    fleet = network.fleet.sum(axis=0) + flows.rented_fleet.sum(axis=0)
    used = zip(flows.vehicles_used.sum(axis=0), fleet, strict=True)
    sent = [tr("{part} of {whole}", part=amount(part), whole=amount(held)) for part, held in used]
    return columns | {trc("of a vehicle type", "Sent"): sent}


def _short_areas(plan: Plan) -> list[tuple[str, float, list[float | None]]]:
    """Each area that goes short, worst first: its share met by weight, and of each item."""
    need, unmet = plan.scenario.network.need, plan.flows.unmet
    short = tables.areas_table(plan.flows)[unmet.any(axis=1)].sort_values(
        "share_met", kind="stable"
    )
    return [
        (
            area,
            overall,
            [
                1 - lack / whole if whole else None
                for lack, whole in zip(unmet[at], need[at], strict=True)
            ],
        )
        for at, area, overall in short[["area", "share_met"]].itertuples()
    ]


def _example_notes(plan: Plan) -> list[str]:
    """A shipped example's paragraphs on what is real and what is assumed, without Markdown."""
    unmarked = re.sub(r"[*`\[]|\]\([^)]*\)", "", source_notes(plan.scenario))
    return [" ".join(part.split()) for part in re.split(r"\n+- |\n\n", unmarked) if part]


def _settings(plan: Plan) -> list[tuple[str, str]]:
    def in_words(value: float | str | None, setting: Column) -> str:
        if value is None:
            return tr("no limit")
        if isinstance(value, str):
            return choice_title(value)
        return f"{significant(value)} {setting.unit_title}".strip()

    # With no centers at all, goods bypass them whatever the setting says.
    bypass = {"bypass_centers": "yes"} if plan.scenario.network.legs.bypass else {}
    return [
        (setting.title, in_words(value, setting))
        for name, value in {**plan.scenario.settings, **bypass}.items()
        if (setting := SETTINGS[name]).kind != "text" and name != "format_version"
        if name != "cover_days" or plan.scenario.network.daily_use.any()
    ]
