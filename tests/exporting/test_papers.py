import html
import io
import re
from datetime import UTC, datetime

import openpyxl
import pytest

from planner.exporting.exports import FORMATS, WAYBILLS
from planner.exporting.provenance import Provenance
from planner.plan.waybills import waybills
from tests.exporting.plans import CENTER, MASKS, fiji_plan
from tests.plan.tours import TOURS_PLANS, direct_bypass, handover

NOON = datetime(2027, 3, 4, 12, tzinfo=UTC)
ADOPTED = Provenance(3, False, 7, "Duty officer", NOON, True, datetime(2027, 3, 5, 22, 30), NOON)


def pages(plan, provenance=None):
    sections = WAYBILLS.content(plan, provenance).decode().split("<section>")[1:]
    return [html.unescape(" ".join(re.sub("<[^>]+>", " ", part).split())) for part in sections]


@pytest.mark.parametrize("make", [*TOURS_PLANS, direct_bypass, fiji_plan])
def test_the_waybills_carry_the_whole_plan(make):
    plan = make()
    bills, flows = waybills(plan), plan.flows
    deliveries = [delivery for bill in bills for delivery in bill.deliveries]
    assert len(bills) == flows.vehicle_count
    assert len({delivery.number for delivery in deliveries}) == len(deliveries)
    for names, totals, end in (
        (flows.network.areas, flows.delivered, "area"),
        (flows.network.reserves, flows.stock_used, "reserve"),
    ):
        for name, total in zip(names, totals, strict=True):
            loads = [d.load for d in deliveries if getattr(d, end) == name]
            assert sum(loads, 0 * total) == pytest.approx(total)


def test_there_is_a_paper_for_each_store_vehicle_and_area():
    assert [page.partition(" Plan 7")[0] for page in pages(handover(), ADOPTED)] == [
        *(f"Loading list {place}" for place in ("Depot", "Hub")),
        *(f"Waybill P7-V{number}" for number in (1, 2, 3)),
        *(f"Receiving note {area}" for area in ("Near", "Far", "Hill")),
    ]


def test_a_waybill_has_its_stops_on_the_clock_and_room_to_write():
    waybill = pages(handover(), ADOPTED)[2]
    assert "1 Hub Unload for Van 1 22:54 23:24 300 10 Received" in waybill
    assert "2 Far Deliver P7-V1-S2 6 Mar 01:00 6 Mar 01:30 600 40 Received" in waybill
    assert all(word in waybill for word in ("Driver", "Plate", "signature"))
    assert "2 Far Deliver V1-S2 2:30 3:00" in pages(handover())[2]


@pytest.mark.parametrize(
    ("provenance", "words"),
    [
        (ADOPTED, "Plan 7, adopted by Duty officer on 4 Mar 2027, 12:00"),
        (Provenance(3, written=NOON), "DRAFT"),
        (Provenance(3, False, 7, "A", NOON, written=NOON), "NO LONGER IN FORCE"),
    ],
)
def test_every_paper_says_how_its_plan_stands(provenance, words):
    plan, (briefing, workbook, *_) = handover(), FORMATS
    book = openpyxl.load_workbook(io.BytesIO(workbook.content(plan, provenance)))
    headers = [sheet.oddHeader.left.text for sheet in book]
    for text in (*pages(plan, provenance), briefing.content(plan, provenance).decode(), *headers):
        assert words in text and f"{plan.scenario.name}, revision 3. Written 2027-03-04" in text


def test_names_stay_text():
    content = WAYBILLS.content(fiji_plan()).decode()
    assert CENTER not in content and html.escape(CENTER) in content and MASKS in content
