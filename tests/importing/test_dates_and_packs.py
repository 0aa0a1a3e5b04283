from datetime import date

import pytest

from planner.importing import catalogue
from planner.importing.cells.dates import is_month_first, read_date
from planner.importing.cells.packs import factor_to, read_pack
from planner.importing.cells.units import ItemUnit
from planner.scenario import blank_tables


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-31", "31/03/2027", "31.3.27", "2027年3月31日", "20270331", "2027-03-31T08:00:00",
        "03/2027", "2027-03", "Mar-27", "31 mars 2027", "March 31, 2027", "46477",
    ],
)  # fmt: skip
def test_dates_as_people_write_them(text):
    assert read_date(text, month_first=False) == date(2027, 3, 31)


@pytest.mark.parametrize("text", ["31/02/2027", "soon", "", "12", "May or June 2027"])
def test_what_is_no_date(text):
    assert read_date(text, month_first=False) is None


def test_one_plain_date_settles_its_column():
    columns = (["03/04/2027"], ["03/04/2027", "13/04/2027"], ["03/04/2027", "04/13/2027"])
    assert list(map(is_month_first, columns)) == [None, False, True]


@pytest.mark.parametrize(
    ("pack", "unit", "factor"),
    [
        ("Box of 50", "piece", 50),
        ("12 x 500 ml", "l", 6),
        ("box of 100", "pair", 50),
        ("Box of 50 pairs", "piece", 100),
        ("piece", "box of 50", 0.02),
        ("box", "piece", None),
        ("500 ml", "piece", None),
    ],
)
def test_packs_convert_only_if_they_say_their_size(pack, unit, factor):
    found = factor_to(ItemUnit(unit), pack)
    assert (found and float(found)) == factor


@pytest.mark.parametrize("text", ["Box of 100, size 7", "-5", "0", "large"])
def test_what_is_no_pack_size(text):
    assert read_pack(text) is None


def test_one_mask_does_not_count_as_much_as_a_box_of_gowns():
    mask = catalogue.item_row("Máscara cirúrgica", "piece", blank_tables())
    gowns = catalogue.item_row("Gowns", "box of 50", blank_tables())
    assert (mask["kg_per_unit"], gowns["kg_per_unit"]) == (0.005, 7.5)
    assert gowns["max_loss"] == 200 * mask["max_loss"]
