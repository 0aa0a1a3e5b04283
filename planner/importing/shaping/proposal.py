"""Propose a shape from what a file holds. Nothing here is applied unseen."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from functools import cache
from statistics import median

from planner.importing.catalogue import equipment_named, vehicle_named
from planner.importing.cells.packs import read_pack
from planner.importing.cells.units import parse_unit
from planner.importing.shaping.goods import stem
from planner.importing.shaping.hints import hints, is_unfit, level_of
from planner.importing.shaping.shape import Shape
from planner.importing.shaping.source import Source
from planner.importing.tables.columns import new_item
from planner.importing.tables.totals import is_total
from planner.importing.vocabulary import (
    AMOUNT_WORDS,
    LONG_ITEM,
    LONG_QUANTITY,
    LONG_UNIT,
    fold,
    is_file_only,
)
from planner.scenario import TABLES
from planner.scenario.checks import MAX_ROWS
from planner.scenario.links import names_in
from planner.scenario.names import match_key
from planner.text.typed_numbers import split_number

_MOST_STATUSES = 20
_MOST_UNKNOWN_ITEMS = 12
_SAMPLE = 200
_FEW_DISTINCT = 0.02
# Roads whose middle length is above this are in meters.
_LONGEST_USUAL_KM = 3000
# In reports of one day after another, this share of the rows is the only one for its day.
_ONCE_A_DAY = 0.9
_UNNAMED_PLACES = {"supply": "Main store", "demand": "All areas"}


def lists_places(table: str) -> bool:
    return TABLES[table].key == "name"


def propose(source: Source, given: Shape | None = None) -> Shape:
    """The columns first, and then the steps. What is `given` stands."""
    return propose_steps(source, propose_columns(source, given))


def propose_columns(source: Source, given: Shape | None = None) -> Shape:
    shape = replace(given or Shape(), has_header=source.has_header)
    if not lists_places(source.table):
        return _plain_columns(source, shape)
    shape = _long_columns(source, with_coordinates(source, shape))
    return _figure_columns(source, _name_column(source, shape))


def propose_steps(source: Source, shape: Shape) -> Shape:
    unfit = {
        header: found
        for header in _free(source, shape, "words")
        if len(source.values(header)) <= _MOST_STATUSES
        and (found := list(filter(is_unfit, source.values(header))))
    }
    shape = replace(shape, without={**unfit, **shape.without})
    if not lists_places(source.table):
        return shape
    dated = _free(source, shape, "dates", "figures", "words")
    expiry = next((h for h in dated if hints(h, "expiry") and source.kinds[h] == "dates"), None)
    shape = replace(
        shape,
        expiry=shape.expiry or (expiry if source.table == "supply" else None),
        pack=shape.pack or _pack_column(source, shape),
    )
    shape = replace(shape, parent=shape.parent or _parent_column(source, shape))
    shape = replace(shape, group=shape.group or _group_column(source, shape))
    shape = replace(shape, latest=shape.latest or _report_dates(source, shape))
    rows = list(_row_keys(source, shape, shape.latest))
    return replace(shape, sum=shape.sum or len(set(rows)) < len(rows))


def with_coordinates(source: Source, shape: Shape) -> Shape:
    """A column of points comes before X and Y, which may be meters on some grid."""
    if "lat" not in source.matcher.fixed or shape.point or "lat" in shape.columns.values():
        return shape
    free = _free(source, shape, "points", "figures", "words")
    if points := [header for header in free if source.kinds[header] == "points"]:
        return replace(shape, point=points[0])
    axes: dict[str, str] = {}
    for header in free:
        match, parts = source.matches[header], set(fold(header).split())
        for axis, names in (("lat", {"lat", "latitude"}), ("lon", {"lon", "lng", "longitude"})):
            if (match.target == axis and match.state != "unknown") or parts & names:
                axes.setdefault(axis, header)
    return replace(shape, columns={h: axis for axis, h in axes.items()} | dict(shape.columns))


def suggested_target(source: Source, header: str) -> str:
    """What a column would be if it were used: a known column, or else a new item."""
    target = source.matches[header].target
    if target and not is_file_only(target):
        return target
    if source.table == "demand" and hints(header, "people"):
        return "people"
    return _item_in(source, header) if TABLES[source.table].per_item else ""


def _item_in(source: Source, header: str) -> str:
    """The item of "Gloves needed (pairs)" is Gloves."""
    parts, fillers = new_item(header)[0].split(), AMOUNT_WORDS.get(source.table, frozenset())
    for size in (2, 1):
        if len(parts) > size and fold(" ".join(parts[-size:])) in fillers:
            return " ".join(parts[:-size])
    return " ".join(parts)


def _free(source: Source, shape: Shape, *kinds: str) -> list[str]:
    taken = {*shape.roles.values(), *shape.columns}
    return [header for header in source.of_kind(*kinds) if header not in taken]


def _plain_columns(source: Source, shape: Shape) -> Shape:
    key, taken = TABLES[source.table].key, set(shape.columns.values())
    columns, units = {}, {}
    for header, match in source.matches.items():
        if not match.target or match.target in taken or header in shape.roles.values():
            continue
        if match.target == LONG_UNIT:
            shape = replace(shape, unit=header if shape.unit is None else shape.unit)
        elif not (shape.name and match.target == key):
            columns[header] = match.target
        if match.target == "km" and not match.unit and fold(header) != "km":
            numbers = filter(None, map(split_number, source.texts(header)[:_SAMPLE]))
            lengths = [number.value(number.decimal_mark or ".") or 0 for number in numbers]
            if lengths and median(lengths) > _LONGEST_USUAL_KM and shape.unit is None:
                units[header] = "m"
    return replace(shape, columns=columns | dict(shape.columns), units=units | dict(shape.units))


def _goods_share(source: Source, header: str) -> float:
    """How much of a column names items or vehicles."""
    labels, matcher = list(source.values(header))[:_SAMPLE], source.matcher
    known = sum(
        bool(((found := matcher.find(text)) and found[0] in matcher.goods) or _is_common(text))
        for text in labels
    )
    return known / len(labels)


def _is_common(name: str) -> bool:
    return bool(equipment_named(name) or vehicle_named(name))


def _long_columns(source: Source, shape: Shape) -> Shape:
    figures = [h for h in _free(source, shape, "figures") if _may_count(source, h)]
    is_wide = any(source.matches[h].target in source.matcher.items for h in figures)

    def item_claim(header: str) -> tuple[bool, bool, float]:
        is_named = source.matches[header].target == LONG_ITEM or hints(header, "item")
        return not hints(header, "code"), is_named, _goods_share(source, header)

    item, quantity = shape.item, shape.quantity
    if item is None and (quantity or (figures and not is_wide)):
        words = _free(source, shape, "words")
        likely = [h for h in words if item_claim(h)[1] or item_claim(h)[2] > 0.5]
        item = max(likely, key=item_claim, default=None)
    if item and quantity is None:
        quantity = max(
            (h for h in figures if not hints(h, "people") and not hints(h, "pack")),
            key=lambda h: (
                source.matches[h].target == LONG_QUANTITY,
                hints(h, "quantity"),
                not hints(h, "movement"),
                len(source.values(h)),
            ),
            default=None,
        )
    if not shape.item and not quantity:
        item = None
    unit = shape.unit
    if unit is None:
        words = [h for h in _free(source, shape, "words") if h != item]
        named = (h for h in words if source.matches[h].target == LONG_UNIT or hints(h, "unit"))
        unit = next((header for header in named if _holds_units(source, header)), None)
    return replace(shape, item=item, quantity=quantity, unit=unit)


def _holds_units(source: Source, header: str) -> bool:
    """In Portuguese and Spanish a "unit" can be a clinic."""
    return any(
        parse_unit(t).is_known or read_pack(t) for t in list(source.values(header))[:20]
    ) or (len(source.values(header)) == 1)


def _may_count(source: Source, header: str) -> bool:
    """Codes, prices and row numbers are figures too."""
    match = source.matches[header]
    if match.target and match.state != "unknown":
        return match.target not in source.matcher.fixed
    is_row_number = not source.grid.headers[source.positions[header]] and match.state == "known"
    other = any(hints(header, kind) for kind in ("batch", "money", "expiry", "priority"))
    is_code = hints(header, "code") and not (hints(header, "quantity") or _is_common(header))
    return not (is_row_number or other or is_code or fold(header) in ("year", "week", "month"))


def _name_column(source: Source, shape: Shape) -> Shape:
    if shape.name or shape.place:
        return shape
    known = {match_key(name) for name in names_in(source.tables, source.table) if name}

    def is_named(header: str) -> bool:
        match = source.matches[header]
        return match.target == "name" and match.state == "known"

    def claim(header: str) -> tuple[bool, bool, bool, bool, int, int]:
        values, level = source.values(header), level_of(header, source.table)
        return (
            is_named(header) and fold(header) == "name",
            2 * sum(match_key(text) in known for text in values) > len(values),
            not hints(header, "code"),
            is_named(header) or level is not None or "name" in fold(header).split(),
            len(values),
            level or 0,
        )

    def is_other(header: str) -> bool:
        kinds = ("batch", "aside", "pack", "expiry", "priority", "item")
        is_known = source.matches[header].target in source.matcher.fixed[1:]
        return not is_named(header) and (is_known or any(hints(header, kind) for kind in kinds))

    figures = _free(source, shape, "figures")
    coded = [h for h in figures if is_named(h) or level_of(h, source.table) is not None]
    candidates = [h for h in _free(source, shape, "words") + coded if not is_other(h)]
    if candidates:
        best = claim(max(candidates, key=claim))
        # With namesakes, a column can have fewer names than a coarser one.
        rivals = [h for h in candidates if claim(h)[:4] == best[:4] and 2 * claim(h)[4] >= best[4]]
        is_ranked = best[5] > 0
        return replace(shape, name=max(rivals, key=lambda h: (is_ranked * claim(h)[5], claim(h))))
    places = list(filter(None, names_in(source.tables, source.table)))
    place = places[0] if len(places) == 1 else _UNNAMED_PLACES.get(source.table)
    return replace(shape, place=place if shape.item else None)


def _figure_columns(source: Source, shape: Shape) -> Shape:
    """Known columns, then head counts and common goods, and failing those any few figures."""
    schema, columns = TABLES[source.table], dict(shape.columns)
    if shape.quantity and not shape.item:
        columns[shape.quantity] = _sole_target(source, shape.quantity)
        shape = replace(shape, quantity=None)

    def add(header: str, target: str) -> None:
        if target not in columns.values():
            columns.setdefault(header, target)

    free = [h for h in _free(source, shape, "figures", "words", "empty") if h not in columns]
    for header in free:
        match = source.matches[header]
        is_near = match.state == "unknown" and match.target in source.matcher.goods
        if match.target not in (None, "name", "lat", "lon") and not is_file_only(str(match.target)):
            is_own = match.state != "unknown" or (is_near and not _is_common(header))
            is_status = match.target == "status" and source.table != "capacity"
            if is_own and not is_status:
                add(header, str(match.target))
        elif "priority" in source.matcher.fixed and hints(header, "priority"):
            add(header, "priority")
    figures = [h for h in free if h not in columns and source.kinds[h] == "figures"]
    figures = [h for h in figures if _may_count(source, h) and not hints(h, "pack")]
    if "people" in source.matcher.fixed and (counts := [h for h in figures if hints(h, "people")]):
        add(max(reversed(counts), key=lambda h: (hints(h, "total"), _size(source, h))), "people")
    figures = [h for h in figures if not hints(h, "people") and not is_total(h)]
    if not shape.item:
        common = [h for h in figures if (vehicle_named(h) if schema.per_vehicle else None)]
        common += [h for h in figures if schema.per_item and equipment_named(h)]
        has_figures = bool(common) or set(columns.values()) - {"lat", "lon", "priority"}
        figures = [h for h in figures if h in common or not _is_category(source, h)]
        is_few = len(figures) <= _MOST_UNKNOWN_ITEMS and source.table in ("supply", "demand")
        for header in common if has_figures or not is_few else figures:
            is_bare = not source.has_header or source.matches[header].target == LONG_QUANTITY
            is_sole = len(figures) == 1 and (is_bare or fold(header) in ("quantity", "total"))
            add(header, _sole_target(source, header) if is_sole else _item_in(source, header))
    return replace(shape, columns=columns)


def _is_category(source: Source, header: str) -> bool:
    """A flag or a dialling code: a few figures, over and over."""
    values = source.values(header)
    return len(values) < _FEW_DISTINCT * values.total()


def _sole_target(source: Source, header: str) -> str:
    """For one column of figures that names no item."""
    found, items = source.matcher.find(header), source.matcher.items
    if found and not is_file_only(found[0]):
        return found[0]
    if source.table == "demand" and (hints(header, "people") or not source.has_header):
        return "people"
    return items[0] if len(items) == 1 else new_item(header)[0]


def _size(source: Source, header: str) -> float:
    numbers = filter(None, map(split_number, source.texts(header)[:_SAMPLE]))
    return sum(number.value(number.decimal_mark or ".") or 0 for number in numbers)


def _pack_column(source: Source, shape: Shape) -> str | None:
    """Sizes in the unit column, such as "Box of 50", need no choice: they are converted."""
    for header in _free(source, shape, "figures", "words"):
        sizes = list(source.values(header))[:_SAMPLE]
        if hints(header, "pack") and 2 * sum(map(bool, map(read_pack, sizes))) > len(sizes):
            return header
    return None


def _row_keys(source: Source, shape: Shape, *more: str | None) -> list[tuple[str, ...]]:
    headers = (shape.name, shape.parent, shape.group, shape.item, *more)
    rows = zip(*map(source.texts, headers), strict=True)
    keys = (match_key, match_key, match_key, cache(stem), *[match_key] * len(more))
    return [
        tuple(key(text) for key, text in zip(keys, row, strict=True))
        for row in rows
        if row[0] or not shape.name
    ]


def _coarser(source: Source, shape: Shape) -> list[str]:
    """The columns that say what each place lies in: the finest first, and names before codes."""
    own = level_of(shape.name or "", source.table)
    levels = {h: level_of(h, source.table) for h in _free(source, shape, "words", "figures")}
    count = len(source.values(shape.name)) if shape.name else 0
    found = {
        header: level
        for header, level in levels.items()
        if level and (level < own if own else len(source.values(header)) < count)
    }
    return sorted(found, key=lambda header: (-found[header], hints(header, "code")))


def _parent_column(source: Source, shape: Shape) -> str | None:
    """Of the columns that may tell namesakes apart, the first that parts most of them."""
    if not shape.name:
        return None
    names = list(map(match_key, source.texts(shape.name)))
    spots = [shape.point, *(h for h, to in shape.columns.items() if to == "lat")]

    def places_by(header: str | None) -> int:
        return len(set(zip(names, source.texts(header), strict=True)))

    has_namesakes = any(places_by(header) > places_by(None) for header in filter(None, spots))
    codes = [
        header
        for header in _free(source, shape, "words", "figures")
        if hints(header, "code")
        and (has_namesakes or level_of(header, source.table) is not None)
        and places_by(header) == len(set(source.texts(header))) > places_by(None)
    ]
    return max([*_coarser(source, shape), *codes], key=places_by, default=None)


def _group_column(source: Source, shape: Shape) -> str | None:
    limit = MAX_ROWS.get(source.table, 0)
    if len({row[:2] for row in _row_keys(source, shape)}) <= limit or not limit:
        return None
    return next((h for h in _coarser(source, shape) if len(source.values(h)) <= limit), None)


def _report_dates(source: Source, shape: Shape) -> str | None:
    """The date of a count that is repeated, as against that of a delivery, which adds up."""
    amounts = " ".join([shape.quantity or "", *shape.other_columns])
    for header in _free(source, shape, "dates", "figures"):
        is_report, is_dated = hints(header, "report"), source.kinds[header] == "dates"
        if not is_dated and fold(header) not in ("week", "year", "period", "semana", "semaine"):
            continue
        if hints(header, "expiry") or hints(f"{header} {amounts}", "movement"):
            continue
        batch = next((h for h in source.headers if hints(h, "batch")), None)
        days: dict[tuple[str, ...], set[str]] = defaultdict(set)
        rows = _row_keys(source, shape, batch, header)
        for *key, day in rows:
            days[tuple(key)].add(day)
        counted = sum(map(len, days.values()))
        is_repeated = counted > len(days) and counted >= _ONCE_A_DAY * len(rows)
        if is_repeated and (is_report or not is_dated or source.table != "demand"):
            return header
    return None
