import numpy as np
import pytest

from planner.scenario import variants
from planner.text.catalogues import PSEUDO
from planner.text.language import speaking
from tests.cases import tiny, wenzhou


@pytest.mark.parametrize(
    ("base", "road"),
    [(tiny(), ("Depot", "Hub")), (wenzhou(), ("Shiqu", "DC1"))],
    ids=["listed", "estimated"],
)
def test_a_closed_road_reopens_to_the_very_baseline(base, road):
    closed = variants.with_roads_closed(base, base, [road])
    assert np.isinf(closed.network.legs.km("reserve", "center")).sum() == 1
    assert np.isinf(closed.network.legs.km("reserve", "center")[0, 0])
    assert variants.changes(closed, base) == [f"{road[0]} – {road[1]} closed"]
    assert variants.with_roads_closed(closed, base, []) == base


def test_a_reserve_taken_out_holds_nothing_until_it_is_put_back():
    base = wenzhou()
    without = variants.with_reserves_out(base, base, ["Yongjia"])
    assert without.network.stock[:, 0].tolist() == [500_000, 0, 300_000]
    assert without.network.fleet.sum(axis=1).tolist() == [55, 0, 35]
    assert variants.changes(without, base) == ["Without Yongjia"]
    assert variants.with_reserves_out(without, base, []) == base


def test_changes_are_named_and_a_change_of_rent_alone_is_recognised():
    base = tiny()
    dearer = variants.with_center(base, "Hub", "rent", 250.5)
    varied = variants.with_center(dearer, "Annex", "status", "closed").replace(
        coverage_radius_km=90, demand=base.demand.assign(Masks=5)
    )
    assert variants.only_rents_differ(dearer, base)
    assert not variants.only_rents_differ(varied, base)
    assert not variants.only_rents_differ(base, base)
    assert variants.changes(varied, base) == [
        "Coverage radius 90 km", "Hub rent 250", "Annex closed", "Demand changed",
    ]  # fmt: skip


def test_closing_and_reopening_a_road_keeps_the_listed_hours():
    base = tiny(distances=tiny().distances.assign(hours=[1, 2, 3, 4, 5, 6]))
    closed = variants.with_roads_closed(base, base, [("Hub", "Depot"), ("Near", "Far")])
    assert closed.distances["hours"].tolist()[:5] == [2, 3, 4, 5, 6]
    assert variants.with_roads_closed(closed, base, []) == base


def test_changes_are_named_anew_for_a_reader_of_another_language():
    base = tiny()
    closed = variants.with_center(base, "Annex", "status", "closed")
    with speaking(PSEUDO):
        assert variants.changes(closed, base) != ["Annex closed"]
    assert variants.changes(closed, base) == ["Annex closed"]
