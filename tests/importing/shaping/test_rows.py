"""Which rows count, and how much each counts."""

import pytest

import planner

LEDGER = """Date;Order;District;Product;Qty;Status
01/05/2026;17;Taishun;Masks;0,1;Delivered
13/05/2026;18;Taishun;masks;0,2;Delivered
14/05/2026;19;Cangnan;Masks;40;Cancelled
15/05/2026;20;Cangnan;Protective clothing;7;Pending
Total;;;;47,3;
"""
ROLES = {"name": "District", "item": "Product", "quantity": "Qty"}
BATCHES = """Warehouse,Item,Batch,Expiry date,Pack size,Quantity
Shiqu,Gloves,B1,2026-06-14,100,9
Shiqu,Gloves,B2,2026-06-15,Box of 50,3
Shiqu,Gloves,B3,06/2026,10 x 20,1
Yueqing,Gloves,B4,,1,8
"""


def codes(report):
    return {problem["code"] for problem in report["problems"]}


def test_a_ledger_is_added_up_exactly_and_its_cancelled_rows_are_accounted_for(office):
    report = office.bring(LEDGER)
    assert planner.load(office.scenario).network.need.tolist() == [[0.3, 0], [0, 7]]
    assert (report["added_up"], report["left_out"]) == (
        1,
        {"Status is Cancelled": 1, "it is a total or a note": 1},
    )
    masks = report["totals"][0]
    assert [masks[key] for key in ("in_file", "left_out", "imported", "before")] == [
        40.3, 40, 0.3, 931_000,
    ]  # fmt: skip
    assert report["removed"] == ["Rui'an", "Pingyang", "Wencheng"]
    assert office.column("lat") == {"Taishun": 27.56, "Cangnan": 27.52}


def test_once_columns_are_named_no_row_is_added_up_or_left_out_unasked(office):
    error = office.refusal(LEDGER, **ROLES)
    assert (error.code, error.row, error.column) == ("repeated_rows", 3, "District")
    assert "step_not_taken" in codes(office.bring(LEDGER, **ROLES, sum=True))
    assert office.column("Masks")["Cangnan"] == 40


def test_values_of_one_column_are_alternatives_and_columns_must_all_hold(office):
    where = {"status": ["pending", "Cancelled"], "Product": "Masks"}
    office.bring(LEDGER, **ROLES, where=where)
    assert office.column("Masks") == {"Cangnan": 40}
    assert office.refusal(LEDGER, **ROLES, where={"Status": "Lost"}).code == "no_rows_left"


def test_a_batch_list_loses_what_has_expired_and_opens_its_packs(office):
    report = office.bring(BATCHES, "supply")
    assert office.column("Gloves", "supply") == {"Shiqu": 350, "Yueqing": 8}
    assert report["left_out"] == {"expired before 2026-06-15": 1}
    assert report["totals"][0]["in_file"] == 1258
    assert office.column("unit", "items")["Gloves"] == "piece"


def test_new_stock_leaves_the_vehicles_and_new_vehicles_leave_the_stock(office):
    vehicles, stock = office.column("Light", "supply"), office.column("Masks", "supply")
    office.bring("Depot,Vehicle,Count\nShiqu,Lights,2\nShiqu,Trucks,2\nShiqu,truck,1\n", "supply")
    assert office.column("Masks", "supply") == stock
    assert office.column("Light", "supply") == dict.fromkeys(vehicles, 0) | {"Shiqu": 2}
    office.bring("Depot,Masks\nShiqu,5\n", "supply")
    assert office.column("Trucks", "supply") == {"Shiqu": 3}
    office.bring("Depot,Truck\nShiqu,4\n", "supply")
    assert office.column("Trucks", "supply") == {"Shiqu": 4}


def test_of_weekly_counts_each_place_keeps_its_own_latest(office):
    office.bring(
        "Report date,Store,Item,Stock on hand\n"
        "28/04/2026,Shiqu,Masks,90\n05/05/2026,Shiqu,Masks,70\n28/04/2026,Yueqing,Masks,30\n",
        "supply",
    )
    assert office.column("Masks", "supply") == {"Shiqu": 70, "Yueqing": 30}


@pytest.mark.parametrize(("month_first", "latest"), [(None, 1), (False, 1), (True, 2)])
def test_dates_that_can_be_read_both_ways_are_flagged(office, month_first, latest):
    text = "name,day,Masks\nTaishun,03/04/2026,1\nTaishun,04/03/2026,2\n"
    report = office.bring(text, latest="day", month_first=month_first)
    assert office.column("Masks") == {"Taishun": latest}
    assert ("day_first_assumed" in codes(report)) == (month_first is None)


def test_words_become_priorities(office):
    text = "District,Priority,Masks\nTaishun,High,1\nCangnan,medium,1\nPingyang,Low,1\n"
    office.bring(text)
    assert list(office.column("priority").values()) == [3, 2, 1]
    office.bring(text, priorities={"high": 10})
    assert office.column("priority")["Taishun"] == 10


def test_a_total_row_is_not_a_place(office):
    office.bring("District,Masks\nTaishun,1\nCangnan,2\nTotal,3\n")
    assert office.column("Masks") == {"Taishun": 1, "Cangnan": 2}


def test_several_columns_can_add_up_to_the_people(office):
    office.bring("District,F,M\nTaishun,10,12\n", columns={"F": "people", "M": "people"})
    assert office.column("people") == {"Taishun": 22}


def test_a_name_in_the_file_can_be_matched_or_left_out(office):
    text = "name,item,quantity\nTaishun,FFP,5\nTaishun,Masks,1\nTaishun,Tea,2\n"
    report = office.bring(text, items={"FFP": "Masks", "Tea": ""}, sum=True)
    assert (office.column("Masks"), report["created"]) == ({"Taishun": 6}, [])


@pytest.mark.parametrize(
    ("text", "choices", "place"),
    [
        ("name,Masks\nTaishun,1\nCangnan,many\n", {}, ("not_a_number", 3, "Masks")),
        ("name,Masks\nTaishun,5\nTaishun,-7\n", {"sum": True}, ("negative_number", 2, "Masks")),
        ("name,Masks,Exp\nTaishun,1,soon\n", {"expiry": "Exp"}, ("not_a_date", 2, "Exp")),
        ("name,Masks,Pack\nTaishun,1,big\n", {"pack": "Pack"}, ("not_a_pack_size", 2, "Pack")),
        ("name,Masks\nTaishun,1\n", {"name": "nmae"}, ("column_not_found", None, None)),
    ],
)
def test_a_fault_is_located_and_nothing_is_written(office, text, choices, place):
    error = office.refusal(text, **choices)
    assert (error.table, error.code, error.row, error.column) == ("demand", *place)
