"""The next round: a new revision of the tables, from what really left and arrived."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from planner.analysis.assuming import assume
from planner.library import Adoption, Change, Snapshot, compare
from planner.library.journal import Round
from planner.operation.ledger import Ledger, as_amount, named
from planner.operation.messages import Refusal, refused
from planner.operation.tally import Present, Tally
from planner.scenario import Network, Scenario, Tables
from planner.scenario.assumptions import Assumption, Promised, Values
from planner.scenario.cells import CellError
from planner.scenario.edits import with_cells
from planner.scenario.links import names_in
from planner.scenario.names import Names
from planner.scenario.problems import nearest_name
from planner.scenario.variants import promises_of, promises_table
from planner.text import formatting
from planner.text.catalogues import ENGLISH
from planner.text.formatting import listed
from planner.text.language import marked, speaking, tr, trn

Supplies = Sequence[tuple[str, str, float | str]]
"""Each is a reserve, an item and an amount."""
# The first three add up to the next four.
BALANCE_LABELS = {
    "stock_before": marked("In the reserves before"),
    "on_the_road_before": marked("On the road before"),
    "new_supplies": marked("New supplies"),
    "received": marked("Received by the areas"),
    "lost": marked("Lost"),
    "on_the_road": marked("On the road now"),
    "stock": marked("In the reserves now"),
    "on_hand_before": marked("On hand before"),
    "used": marked("Used up"),
    "on_hand": marked("On hand now"),
}
_DUST, _DIGITS = 1e-9, 12
_MOVED_TABLES = ("supply", "demand", "on_hand", "in_transit")


@dataclass(frozen=True, eq=False)
class NextRound:
    """The start of a round, as `Operation.next_round` returns it. Not made directly.

    Attributes
    ----------
    number
        The round that starts; the first is 1.
    revision
        The revision that holds it, or would after a dry run.
    scenario
        Its tables.
    changes
        A DataFrame of the cells that change: `table`, `row`, `column`, `before` and `after`.
    balance
        A DataFrame with a row for each item, which accounts for every unit. Its columns are in
        docs/operation.md.
    notes
        Sentences on what to check before the round starts.
    """

    number: int
    revision: int
    scenario: Scenario
    balance: pd.DataFrame
    notes: tuple[str, ...]
    differences: Sequence[Change] = field(repr=False)
    snapshot: Snapshot = field(repr=False)
    ends: Round = field(repr=False)
    absorbs: Sequence[Assumption] = field(repr=False)  # standing ones that the tables now hold

    @property
    def changes(self) -> pd.DataFrame:
        rows = [(c.table, c.row, c.column, c.before, c.after) for c in self.differences]
        return pd.DataFrame(
            rows, columns=["table", "row", "column", "before", "after"], dtype=object
        )


def next_round(ledger: Ledger, days: float, supplies: Supplies, *, rents_paid: bool) -> NextRound:
    """From the latest saved revision. Nothing is stored. Raises `ScenarioError`."""
    library = ledger.library
    with library.database.transaction():
        last, adoptions = ledger.last_round(), ledger.adoptions(this_round=True)
        if not adoptions:
            raise refused(Refusal.NO_ADOPTED_PLAN(round=last.number + 1))
        revision, in_force = (
            library.latest(ledger.scenario).number,
            library.in_force(ledger.scenario),
        )
        saved = library.snapshot(ledger.scenario, revision)
        dispatches, accounted = ledger.recorded(), ledger.recorded(last.last_entry)
        last_entry = max((d.record.id for d in dispatches if d.record), default=0)
    bare = Scenario(saved.tables())
    absorbs = {
        stored: assumption
        for stored, assumption in in_force.items()
        if _is_moved_by_rounds(assumption, bare.network)
    }
    scenario = assume(bare, list(absorbs.values())).scenario
    present = Present(library, ledger.scenario, revision, scenario.network)
    so_far = present.tally(dispatches)
    try:
        moves = _Moves(scenario, so_far.since(present.tally(accounted)), as_amount(days), supplies)
    except CellError as error:
        raise refused(error.fault) from None
    used = {d.adoption.id for d in dispatches if d.outcome.status != "planned"} | {adoptions[0].id}
    rented = [a for a in adoptions if a.id in used]
    tables, waived = _with_rents(
        moves.written(saved.tables(), bare), ledger, present, rented, rents_paid
    )
    snapshot = Snapshot.of(tables)
    return NextRound(
        number=last.number + 2,
        revision=revision + 1,
        scenario=Scenario(tables),
        balance=moves.balance(),
        notes=(*_doubts(ledger, adoptions[0], saved), *moves.notes(so_far)),
        differences=compare(saved, snapshot),
        snapshot=snapshot,
        ends=Round(last.number + 1, revision + 1, last_entry, adoptions[0].id, moves.days, waived),
        absorbs=list(absorbs),
    )


def start_round(ledger: Ledger, shown: NextRound, author: str) -> None:
    """Save it and end the plan in force, unless anything has happened since it was worked out."""
    library, scenario, ends = ledger.library, ledger.scenario, shown.ends
    with library.database.transaction(write=True):
        newest = ledger.newest()
        last_entry = max((record.id for record in ledger.journal.records()), default=0)
        standing = library.standing(scenario).assumptions
        now = library.latest(scenario).number + 1, last_entry, newest.id
        if now != (shown.revision, ends.last_entry, ends.last_adoption) or not all(
            assumption in standing for assumption in shown.absorbs
        ):
            raise refused(Refusal.ROUND_OVERTAKEN())
        with speaking(ENGLISH):
            note = f"Round {shown.number} starts, after {formatting.days(ends.days)}"
        library.save(scenario, shown.snapshot, shown.revision - 1, named(author), note)
        library.withdraw(newest)
        for assumption in shown.absorbs:
            library.lift(scenario, assumption)
        ledger.journal.end(ends)


class _Moves:
    """The figures after a round. [reserve, item] for the stock, and [area, item] for the rest."""

    def __init__(self, scenario: Scenario, tally: Tally, days: float, supplies: Supplies) -> None:
        self.scenario, self.tally, self.days = scenario, tally, days
        self.network = network = scenario.network
        taken, road, arrived = (
            a[:-1, :-1] for a in (tally.taken, tally.on_the_road, tally.arrived)
        )
        self.added = _supplies(network, supplies)
        self.stock = _less(network.stock + self.added, taken)
        self.in_transit = _less(network.in_transit, -road)
        uses = network.daily_use > 0
        available = _less(network.on_hand, -arrived)
        self.used = np.minimum(available, network.daily_use * days)
        self.on_hand = np.where(uses, _less(available, self.used), network.on_hand)
        self.brought = arrived + road  # goods on the road count now, and not again on arrival
        self.follows_use = uses & scenario.demand[list(network.items)].isna().to_numpy()
        self.need = _less(network.need + self.used, self.brought)

    def written(self, tables: Tables, bare: Scenario) -> Tables:
        """Into the tables as typed, of which `bare` is the scenario. Other cells stay."""
        before = bare.network
        for table, places, old, new in (
            ("supply", before.reserves, before.stock, self.stock),
            (
                "demand",
                before.areas,
                before.need,
                np.where(self.follows_use, before.need, self.need),
            ),
            ("on_hand", before.areas, before.on_hand, self.on_hand),
            ("in_transit", before.areas, before.in_transit, self.in_transit),
        ):
            typed, cells = Names(names_in(tables, table)), dict[str, dict[str, float]]()
            for place, item in np.argwhere(~np.isclose(old, new, rtol=_DUST, atol=0)):
                row = cells.setdefault(typed.find(places[place]) or places[place], {})
                row[before.items[item]] = _tidy(new[place, item])
            tables = with_cells(tables, table, cells) if cells else tables
        owed = {key: (units, None) for key, units in self._still_promised()}
        return tables if owed == promises_of(bare) else tables | {"promises": promises_table(owed)}

    def balance(self) -> pd.DataFrame:
        network, tally = self.network, self.tally
        columns = {
            "stock_before": network.stock,
            "on_the_road_before": network.in_transit,
            "new_supplies": self.added,
            "received": tally.arrived[:, :-1],
            "lost": tally.lost[:, :-1],
            "on_the_road": self.in_transit,
            "stock": self.stock,
            "on_hand_before": network.on_hand,
            "used": self.used,
            "on_hand": self.on_hand,
        }
        totals = {
            name: [_tidy(total) for total in part.sum(axis=0)] for name, part in columns.items()
        }
        return pd.DataFrame({"item": network.items, "unit": network.units, **totals})

    def notes(self, so_far: Tally) -> Iterator[str]:
        network, tally = self.network, self.tally
        overdrawn = _less(tally.taken[:-1, :-1], network.stock + self.added).any(axis=1)
        if names := [network.reserves[at] for at in np.flatnonzero(overdrawn)]:
            yield tr(
                "More left {reserves} than the tables had there. That stock is set to 0.",
                reserves=listed(names),
            )
        if any(abs(part[-1]).any() or abs(part[:, -1]).any() for part in vars(tally).values()):
            yield tr("Some deliveries name a place or an item that is no longer in the tables.")
        typed = _less(self.in_transit, so_far.on_the_road[:-1, :-1]).any(axis=1)
        if names := [network.areas[at] for at in np.flatnonzero(typed)]:
            yield tr(
                "On the road has goods for {areas} that no delivery accounts for. "
                "They stay there until you move them to On hand.",
                areas=listed(names),
            )
        empty = ((network.daily_use > 0) & (self.on_hand == 0)).any(axis=1)
        if names := [network.areas[at] for at in np.flatnonzero(empty)]:
            yield tr(
                "By their daily use, these have run out of something: {areas}.",
                areas=listed(names, 8),
            )
        if network.has_promise.any():
            yield tr("What is still owed on a promise is promised again. Upper limits end.")

    def _still_promised(self) -> Iterator[tuple[tuple[str, str], float]]:
        """No more than is needed, since a promise above the need could never be kept."""
        network = self.network
        lacking = _less(network.daily_use * network.cover_days, self.on_hand + self.in_transit)
        need = np.where(self.follows_use, lacking, self.need)
        owed = np.minimum(_less(network.at_least, np.maximum(self.brought, 0)), need)
        for area, item in np.argwhere(owed):
            yield (network.areas[area], network.items[item]), _tidy(owed[area, item])


def _is_moved_by_rounds(assumption: Assumption, network: Network) -> bool:
    if isinstance(assumption, Values) and assumption.table in _MOVED_TABLES:
        return all(override.column in network.items for override in assumption.overrides)
    return isinstance(assumption, Promised)


def _supplies(network: Network, supplies: Supplies) -> np.ndarray:
    added = np.zeros(network.stock.shape)
    for reserve, item, units in supplies:
        at = []
        for name, known, kind in (
            (reserve, network.reserves, Refusal.NOT_A_RESERVE),
            (item, network.items, Refusal.NOT_AMONG_THE_ITEMS),
        ):
            if (found := Names(known).find(name)) is None:
                raise CellError(kind(name=name, nearest=nearest_name(name, known)))
            at.append(known.index(found))
        added[at[0], at[1]] += as_amount(units)
    return added


def _with_rents(
    tables: Tables, ledger: Ledger, present: Present, rented: Sequence[Adoption], are_paid: bool
) -> tuple[Tables, dict[str, float]]:
    """Paid rents become 0, and come back in the first round for which they are not paid."""
    last, network = ledger.last_round(), present.network
    rents = dict(zip(network.centers, network.rent.tolist(), strict=True))
    names = present.names(last.revision, "capacity") if last.waived else {}
    waived = {names[c]: rent for c, rent in last.waived.items() if rents.get(names.get(c, "")) == 0}
    if are_paid:
        for adoption in rented:
            names = present.names(adoption.revision, "capacity")
            centers = (names.get(center, "") for center in ledger.adopted(adoption).centers)
            waived |= {center: rents[center] for center in centers if rents.get(center)}
    cells = {center: {"rent": 0 if are_paid else rent} for center, rent in waived.items()}
    return with_cells(tables, "capacity", cells) if cells else tables, waived if are_paid else {}


def _doubts(ledger: Ledger, adoption: Adoption, saved: Snapshot) -> Iterator[str]:
    dispatches = ledger.dispatches(adoption)
    if unsent := sum(dispatch.outcome.status == "planned" for dispatch in dispatches):
        yield trn(
            "{count} delivery of plan {plan} is not marked as sent, so those goods stay in stock "
            "and are planned anew.",
            "{count} deliveries of plan {plan} are not marked as sent, so those goods stay in "
            "stock and are planned anew.",
            unsent,
            plan=adoption.id,
        )
    changes = compare(ledger.library.snapshot(ledger.scenario, adoption.revision), saved)
    items = set(saved.names("items"))
    if any(change.table in _MOVED_TABLES and change.column in items for change in changes):
        yield tr(
            "Stock or needs were edited after plan {plan} was adopted. If those figures "
            "already allow for its deliveries, they are taken off a second time.",
            plan=adoption.id,
        )


def _less(amounts: np.ndarray, taken: np.ndarray) -> np.ndarray:
    """Never below 0, and without the crumbs that arithmetic leaves."""
    left = amounts - taken
    return np.where(left > _DUST * np.maximum(amounts, abs(taken)), left, 0.0)


def _tidy(figure: float) -> float:
    return float(f"{figure:.{_DIGITS}g}")
