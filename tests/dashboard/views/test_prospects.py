from dataclasses import replace

from planner.dashboard.views.plan import prospects
from planner.plan import Loading, Plan, Trip
from tests.cases import tiny
from tests.figures.plans import tiny_plan
from tests.plan import tours


def with_trucks(count, **changes):
    return tiny(supply=tiny().supply.assign(Masks=2000, Truck=count), **changes)


def with_straight_road(km, **changes):
    roads = tiny().distances
    roads.loc[len(roads), ["from", "to", "km"]] = "Depot", "Far", km
    return tiny(distances=roads, **changes)


def test_only_a_large_shortfall_for_want_of_vehicles_is_put_first():
    assert prospects.short_of_vehicles(tiny_plan(with_trucks(1), (1000, 0))) == ["Far"]
    assert prospects.short_of_vehicles(tiny_plan(tiny())) == []  # short of stock
    slightly = with_trucks(2, demand=tiny().demand.assign(Masks=[1010, 990]))
    assert prospects.short_of_vehicles(tiny_plan(slightly, (1000, 990))) == []
    assert prospects.short_of_vehicles(tours.several_stops()) == []


def test_a_detour_is_named_where_it_is_long_and_forced():
    assert prospects.long_detour(tiny_plan(with_straight_road(10))) == (
        "From Depot to Far is 100 km through Hub, and 10 km without it."
    )
    assert prospects.long_detour(tiny_plan(with_straight_road(90))) is None
    assert prospects.long_detour(tiny_plan(with_straight_road(10, bypass_centers="yes"))) is None
    cut_off = tiny_plan(with_straight_road(55, coverage_radius_km=60), (1000, 0))
    assert "1 area out of reach" in prospects.long_detour(cut_off)


def test_everyone_is_served_once_the_stock_is_sent_and_no_area_is_left_out():
    assert prospects.serves_everyone(tiny_plan(tiny()))
    assert not prospects.serves_everyone(tiny_plan(tiny(), (1000, 400)))
    assert not prospects.serves_everyone(tours.several_stops())


def test_only_a_real_gain_is_offered():
    some, everything = tours.several_stops(), tours.handover()
    assert prospects.delivers_more(everything, some)
    assert not prospects.delivers_more(some, everything)
    assert not prospects.delivers_more(tours.bypass(), some)
    assert prospects.is_better(tours.bypass(), some)
    assert not prospects.is_better(replace(some), some)
    assert not prospects.is_better(tours.nothing_sent(), some)  # cheaper, but worse
    assert prospects.reach(some).startswith("serves 2 of 3 areas and meets 59% of the need")


def test_a_saving_comes_with_its_delay():
    scenario = tiny(capacity=tiny().capacity.assign(rent=[300, 0]))
    load = {"Masks": 1000}
    trip = Trip("Depot", "Annex", "Near", "Truck", 1, 100, 2, load, (Loading(1, load),))
    cheaper = Plan(scenario, (trip,), ("Annex",))
    assert prospects.saving(cheaper, tiny_plan(scenario, (1000, 0))) == (
        "The cheapest plan found that delivers as much saves 200 (50%); "
        "its goods arrive 1 h later on average, the last after 2 h instead of 1 h."
    )


def test_a_fair_plan_is_credited_only_with_what_it_gives():
    fair = tiny(fairness=0.8)
    assert prospects.fairness_reached(tiny_plan(fair, (900, 600))) == (
        "gives every area at least 80% of its fair share"
    )
    assert prospects.fairness_reached(tiny_plan(fair, (1000, 500))) == (
        "serves all 2 areas, but in 1 of the 2 at least one item stays below 80% of the fair share"
    )
    assert prospects.fairness_reached(tiny_plan(fair, (0, 1000))).startswith("serves 1 of 2 areas")


def test_a_fair_plan_must_supply_more_areas_with_more_than_a_token():
    plan, fair = tiny_plan(tiny(), (1000, 0)), tiny(fairness=0.8)
    assert prospects.supplies_more_areas(tiny_plan(fair, (900, 600)), plan)
    for loads in ((1000, 0), (0, 1000), (1000, 5)):
        assert not prospects.supplies_more_areas(tiny_plan(fair, loads), plan)
