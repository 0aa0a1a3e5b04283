import re
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest

from planner import Operation
from planner.library import database
from planner.operation.messages import Refusal
from planner.operation.planning import open_ledger
from tests.cases import ROOT, tiny
from tests.operation.helpers import FAR, HILL, NEAR, refusal, statuses
from tests.plan.tours import direct_bypass, handover


def test_each_entry_keeps_who_and_when_and_none_is_erased(operation):
    assert operation.record("P1", "sent", by="Store") == [FAR, HILL, NEAR]
    operation.record(FAR.lower(), "received", by="Clinic", received={"masks": 450}, note="Wet")
    masks, gowns = operation.deliveries.query("delivery == @FAR").to_dict("records")
    assert (masks["status"], masks["received"], masks["lost"]) == ("partial", 450, 150)
    assert (gowns["received"], gowns["by"], gowns["note"]) == (40, "Clinic", "Wet")
    assert datetime.fromisoformat(masks["at"]) <= datetime.now(UTC)
    records = open_ledger("Valley").journal.records()
    assert [r.author for r in records if r.delivery == FAR] == ["Store", "Clinic"]


def test_marking_many_spares_what_is_settled_and_one_alone_corrects_it(operation):
    operation.record(HILL, "failed", by="A", returned=True)
    assert operation.record("P1", "received", by="A") == [FAR, NEAR]
    assert statuses(operation)[HILL] == "failed"
    assert operation.record("P1-V2", "received", by="A") == [HILL]
    assert operation.record("P1", "received", by="A") == []


@pytest.mark.parametrize(
    ("received", "status"), [({"Masks": 600}, "received"), ({"Masks": 0, "Gowns": 0}, "failed")]
)
def test_the_amounts_decide_the_status(operation, received, status):
    operation.record(FAR, "partial", by="A", received=received)
    assert statuses(operation)[FAR] == status


@pytest.mark.parametrize(
    ("number", "status", "options", "code"),
    [
        (FAR, "sent", {"by": " "}, "no_author"),
        ([FAR, "P1-V9"], "sent", {}, "unknown_delivery"),
        (FAR, "lost", {}, "unknown_status"),
        (FAR, "partial", {}, "amount_missing"),
        (FAR, "received", {"received": {"Soap": 1}}, "item_not_carried"),
        (FAR, "received", {"received": {"Masks": 601}}, "more_than_sent"),
        (FAR, "received", {"received": {"Masks": -1}}, "negative_number"),
        (FAR, "failed", {"received": {"Masks": 5}}, "status_contradicted"),
        ("P1", "received", {"received": {"Masks": 5}}, "amounts_for_several"),
    ],
)
def test_a_refusal_records_nothing(operation, number, status, options, code):
    assert refusal(operation.record, number, status, **{"by": "A"} | options).code == code
    assert set(statuses(operation).values()) == {"planned"}


def test_another_scenarios_numbers_are_unknown(operation):
    other = Operation.create(direct_bypass().scenario, by="A")
    assert other.adopt(direct_bypass(), by="A") == 2
    assert "such as P2-V1" in refusal(other.record, FAR, "sent", by="A").fix


def test_an_entry_from_a_stale_view_cannot_overrule_a_colleague(operation):
    ledger = open_ledger("Valley")
    far, near = ledger.numbered([FAR, NEAR])
    operation.record(FAR, "failed", by="Quick")
    operation.record(NEAR, "sent", by="Quick")
    assert "Quick has since marked" in refusal(ledger.mark, [far, near], "received", "Slow").message
    assert ledger.mark([near], "received", "Slow").numbers == [NEAR]
    assert statuses(operation) == {FAR: "failed", HILL: "planned", NEAR: "received"}


def test_people_record_at_once(operation):
    def record(number):
        own = Operation("Valley")
        for turn in range(10):
            own.record(number, "sent", by=number, note=str(turn))

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(record, (FAR, HILL, NEAR)))
    assert len(open_ledger("Valley").journal.records()) == 30


def test_a_crash_keeps_what_was_recorded_and_no_half_of_a_round(operation):
    program = f"""
import os, planner
from planner.library.journal import Journal
operation = planner.Operation("Valley")
operation.record("{FAR}", "received", by="A")
Journal.end = lambda *_: os._exit(9)
operation.next_round(1, by="A")
"""
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=False).returncode == 9
    assert statuses(operation)[FAR] == "received"
    assert operation.next_round(1, by="A").revision == 2


def test_a_full_disk_is_named(operation, monkeypatch):
    def full(name, connect=database._connect):
        connection = connect(name)
        connection.execute("PRAGMA max_page_count = 1")
        return connection

    monkeypatch.setattr(database, "_connect", full)
    with pytest.raises(OSError, match="is full") as raised:
        operation.record("P1", "sent", by="A", note="x" * 50_000)
    assert isinstance(raised.value.__cause__, sqlite3.Error)
    assert set(statuses(operation).values()) == {"planned"}


def test_a_second_plan_for_stock_that_has_left_is_warned_of(operation):
    operation.record(FAR, "sent", by="A")
    with pytest.warns(UserWarning, match=f"earlier plan of this round .{FAR}"):
        operation.adopt(handover(), by="A")
    assert list(statuses(operation)) == ["P2-V1-S2", "P2-V2-S1", "P2-V3-S1", FAR]


def test_last_rounds_plan_cannot_be_adopted_again(operation):
    operation.record(FAR, "sent", by="A")
    operation.next_round(0, by="A")
    assert refusal(operation.adopt, handover(), by="A").code == "plan_for_other_tables"


def test_a_scenario_is_found_by_name_or_id(operation):
    assert Operation(open_ledger("valley").scenario).scenario == operation.scenario
    assert 'Did you mean "Valley"?' in refusal(Operation, "Vally").fix
    assert Operation.create(tiny(name="Valley"), by="A").scenario.name == "Valley (2)"


def test_the_manual_lists_every_refusal():
    page = (ROOT / "docs" / "operation.md").read_text("utf-8")
    assert {kind.code for kind in Refusal} <= set(re.findall(r"`(\w+)`", page))
