import random

import numpy as np
import pandas as pd
import pytest

import planner
from planner import Operation
from planner.library import Snapshot
from planner.operation.history import short_more_than_once
from planner.operation.planning import open_ledger
from planner.operation.rounds import next_round, start_round
from planner.scenario.edits import with_cells
from tests.cases import tiny
from tests.library.helpers import edited, removed, renamed
from tests.operation.helpers import FAR, HILL, NEAR, by_name, column, refusal, save_edit
from tests.plan.tours import tours_scenario


def adopted(scenario):
    operation = Operation.create(scenario.replace(name="Valley"), by="A")
    operation.adopt(planner.solve(operation.scenario), by="A")
    return operation


def test_stock_and_need_follow_what_really_happened(operation):
    operation.record(FAR, "received", by="A", received={"Masks": 450})
    operation.record(HILL, "failed", by="A", returned=True)
    operation.record(NEAR, "sent", by="A")
    after = operation.next_round(3, by="A", supplies={"port": {"Masks": 70}}).scenario
    assert column(after.supply, "Masks") == {"Depot": 300, "Port": 370}
    assert column(after.demand, "Masks") == {"Near": 0, "Far": 150, "Hill": 300}
    assert column(after.in_transit, "Masks") == {"Near": 600}
    assert operation.scenario == after


@pytest.mark.parametrize(("fate", "need", "stock"), [("received", 0, 900), ("failed", 600, 1500)])
def test_goods_on_the_road_count_once(operation, fate, need, stock):
    operation.record(NEAR, "sent", by="A")
    operation.next_round(1, by="A")
    operation.adopt(planner.solve(operation.scenario, time_limit=0.2), by="A")
    operation.record(NEAR, fate, by="A", returned=True)
    after = operation.next_round(1, by="A").scenario
    assert (after.network.need[0, 0], after.network.stock[0, 0]) == (need, stock)
    assert not after.network.in_transit.any()


def test_use_runs_the_stock_on_hand_down_and_the_need_follows():
    operation = adopted(
        tiny(
            demand=pd.DataFrame({"name": ["Near", "Far"], "Masks": [None, 200]}),
            on_hand=by_name(Masks={"near": 300, "Far": 10}),
            daily_use=by_name(Masks={"Near": 50, "Far": 40}),
        )
    )
    operation.record("P1", "received", by="A")
    coming = operation.next_round(6, by="A")
    assert column(coming.scenario.on_hand, "Masks") == {"Near": 400, "Far": 0}
    assert coming.scenario.network.need[:, 0].tolist() == [300, 210]
    assert coming.scenario.demand["Masks"].isna().tolist() == [True, False]
    assert "have run out of something: Far." in coming.notes[-1]


@pytest.mark.parametrize("delivery", ["direct", "tours"])
def test_every_unit_is_accounted_for_over_several_rounds(delivery):
    luck, base = random.Random(5), tours_scenario(name="Valley", delivery=delivery, fairness=0.8)
    areas = ["Near", "Far", "Hill"]
    scenario = base.replace(
        demand=base.demand.assign(Masks=None, Gowns=[None, None, 400]),
        on_hand=by_name(Masks=dict(zip(areas, (200, 0, 35.5), strict=True))),
        daily_use=by_name(Masks=dict.fromkeys(areas, 60), Gowns={"Near": 5, "Far": 3}),
    )
    operation, network = Operation.create(scenario, by="A"), scenario.network
    put_in = network.stock.sum(axis=0) + network.on_hand.sum(axis=0)
    gone, to_hill, fates = np.zeros(2), 0.0, set()
    for _ in range(5):
        operation.adopt(planner.solve(operation.scenario, time_limit=0.3), by="A")
        for number, rows in operation.deliveries.groupby("delivery"):
            was_sent = rows["status"].iloc[0] == "sent"
            status = luck.choice(
                ["sent", "received", "partial", "failed", "sent" if was_sent else "planned"]
            )
            returned, load = (
                luck.random() < 0.5,
                dict(zip(rows["item"], rows["planned"], strict=True)),
            )
            got = (
                {item: units // 2 for item, units in load.items()} if status == "partial" else None
            )
            operation.record(number, status, by="A", received=got, returned=returned)
            got = got or {item: units * (status == "received") for item, units in load.items()}
            if status in ("partial", "failed") and not returned:
                gone += [load.get(item, 0) - got.get(item, 0) for item in network.items]
            to_hill += got.get("Gowns", 0) * (rows["area"].iloc[0] == "Hill")
            fates.add(status)
        new = np.array([luck.randrange(900), luck.randrange(90)])
        supplies = {"Depot": dict(zip(network.items, new, strict=True))}
        coming = operation.next_round(luck.choice([2, 3.5]), by="A", supplies=supplies)
        balance, now = coming.balance, coming.scenario.network
        put_in, gone = put_in + new, gone + balance["used"].to_numpy()
        held = sum(part.sum(axis=0) for part in (now.stock, now.in_transit, now.on_hand))
        assert held + gone + [0, to_hill] == pytest.approx(put_in)
        assert now.need[2, 1] == pytest.approx(400 - to_hill - now.in_transit[2, 1])
        before = balance[["stock_before", "on_the_road_before", "new_supplies"]].sum(axis=1)
        after = balance[["received", "lost", "on_the_road", "stock"]].sum(axis=1)
        assert before.tolist() == pytest.approx(after.tolist())
    assert fates >= {"sent", "received", "partial", "failed"}


def test_a_dry_run_shows_the_changes_and_saves_nothing(operation):
    operation.record(HILL, "received", by="A")
    before, coming = operation.scenario, operation.next_round(1, dry_run=True)
    assert ["demand", "Hill", "Masks", 300, 0] in coming.changes.to_numpy().tolist()
    assert "2 deliveries of plan 1 are not marked as sent" in coming.notes[0]
    assert operation.scenario == before != coming.scenario


def test_a_round_is_not_started_on_changes_that_were_overtaken(operation):
    ledger = open_ledger("Valley")
    shown = next_round(ledger, 1, (), rents_paid=False)
    operation.record(FAR, "sent", by="Colleague")
    assert refusal(start_round, ledger, shown, "A").code == "round_overtaken"
    operation.next_round(1, by="A")
    assert refusal(operation.next_round, 1, by="B").code == "no_adopted_plan"


@pytest.mark.parametrize(
    ("days", "supplies", "code"),
    [
        (-1, {}, "negative_number"),
        (1, {"Depo": {"Masks": 1}}, "not_a_reserve"),
        (1, {"Depot": {"Soap": 1}}, "not_among_the_items"),
        (1, {"Depot": {"Masks": float("inf")}}, "not_a_finite_number"),
    ],
)
def test_bad_answers_are_refused(operation, days, supplies, code):
    assert refusal(operation.next_round, days, by="A", supplies=supplies).code == code


def test_a_paid_rent_is_waived_until_it_is_due_again():
    operation, rents = adopted(tiny()), []
    for is_paid in (True, True, False):
        rents.append(
            operation.next_round(1, by="A", rents_paid=is_paid).scenario.network.rent.tolist()
        )
        operation.adopt(planner.solve(operation.scenario), by="A")
    assert rents == [[0, 10], [0, 10], [100, 10]]


def test_a_promise_is_carried_as_far_as_it_is_owed():
    operation = Operation.create(tiny(name="Valley"), by="A")
    rows = [("Far", "Masks", 900, None), ("Near", "Masks", None, 100)]
    promises = pd.DataFrame(rows, columns=["area", "item", "at_least", "at_most"])
    operation.adopt(planner.solve(operation.scenario.replace(promises=promises)), by="A")
    (to_far,) = operation.deliveries.query("area == 'Far'")["delivery"]
    operation.record(to_far, "received", by="A", received={"Masks": 700})
    operation.next_round(1, by="A")
    assert operation.scenario.promises.fillna(0).to_numpy().tolist() == [["Far", "Masks", 200, 0]]


def test_renames_and_new_units_since_the_plan_are_followed(operation):
    operation.record("P1", "received", by="A")
    save_edit(lambda now: renamed(now, "supply", "Depot", "Main store"))
    save_edit(lambda now: renamed(now, "items", "Masks", "Face masks"))
    save_edit(
        lambda now: edited(
            edited(now, "items", "Gowns", "unit", "carton"), "items", "Gowns", "kg_per_unit", 4
        )
    )
    save_edit(lambda now: removed(now, "demand", "Hill"))
    coming = operation.next_round(1, by="A")
    assert coming.scenario.network.stock.tolist() == [[0, 50], [300, 0]]
    assert any("no longer in the tables" in note for note in coming.notes)


def test_a_recount_after_the_plan_is_pointed_out(operation):
    operation.record("P1", "sent", by="A")
    save_edit(lambda now: Snapshot.of(with_cells(now.tables(), "supply", {"Depot": {"Masks": 5}})))
    first, second = operation.next_round(1, by="A").notes
    assert "edited after plan 1" in first and "More left Depot" in second


def test_the_history_names_those_short_more_than_once():
    operation = adopted(tiny(daily_use=by_name(Masks={"Far": 100})))
    operation.record("P1", "received", by="A")
    operation.next_round(0, by="A", supplies={"Depot": {"Masks": 200}})
    operation.adopt(planner.solve(operation.scenario), by="A")
    assert short_more_than_once(operation.history) == {"Far": 2}
    operation.record("P2", "sent", by="A")
    far = operation.history.query("area == 'Far'")
    assert far["share_met"].tolist() == pytest.approx([0.5, 0.4])
    assert far["days_of_cover"].tolist() == pytest.approx([5, 7])
