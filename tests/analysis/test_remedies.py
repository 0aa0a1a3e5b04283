import pytest

from planner.analysis.remedies import remedies
from planner.analysis.rents import rent_flips
from planner.solver import solve
from planner.text.catalogues import PSEUDO
from planner.text.language import speaking
from tests.analysis.cases import centers, depot, twins
from tests.cases import tiny, wenzhou


def found_for(scenario, **options):
    return remedies(solve(scenario, threads=1, **options), workers=1)


@pytest.mark.parametrize(
    ("changes", "options", "words", "loss"),
    [
        ({}, {}, "500 kg more Masks at Depot", 5000),
        ({"supply": depot(2000, 1)}, {}, "One more vehicle (Truck) at Depot", 5000),
        (
            {"supply": depot(2000), "coverage_radius_km": 60},
            {}, "A coverage radius of 100 km", 5000,
        ),
        (
            {"supply": depot(2000), "capacity": centers(Masks=[1600, 0])},
            {}, "25% more room at Hub", 5000,
        ),
        (
            {"supply": depot(2000), "capacity": centers(Truck=[1, 1]), "max_centers": 1},
            {}, "25% more room at Hub", 5000,
        ),
        ({"supply": depot(2000)}, {"budget": 320}, "A budget of 400", 5000),
    ],
)  # fmt: skip
def test_what_is_lacking_ranks_first_and_applying_it_gives_the_loss_promised(
    changes, options, words, loss
):
    plan = solve(tiny(**changes), threads=1, **options)
    best = remedies(plan, workers=1).singles[0]
    assert (best.words, best.loss) == (words, pytest.approx(loss))
    scenario, budget = best.apply(plan)
    assert solve(scenario, budget=budget, threads=1).loss == pytest.approx(loss, rel=2e-4)


def test_two_changes_that_are_useless_alone_are_found_as_a_pair():
    found = found_for(tiny(supply=depot(masks=1000, trucks=1)))
    assert found.singles == ()
    [pair] = found.pairs
    assert pair.words == "One more vehicle (Truck) at Depot, and 1,000 kg more Masks at Depot"
    assert (pair.loss, *pair.alone) == pytest.approx((5000, 101_000, 101_000))


def test_stock_that_mostly_could_not_be_sent_comes_with_a_warning():
    [remedy] = found_for(tiny(supply=depot(masks=750, trucks=1))).singles
    assert remedy.caveat == "Only 20% of the added stock is sent."


def test_nothing_is_offered_when_nothing_is_lacking():
    found = found_for(tiny(supply=depot(masks=3000)))
    assert (found.singles, found.pairs) == ((), ())


def test_wenzhou_needs_vehicles_first_and_clothing_only_with_them():
    found = remedies(solve(wenzhou(), threads=1), workers=2)
    assert found.least_loss == pytest.approx(126.3e6, abs=0.05e6)
    assert [remedy.changes[0].kind for remedy in found.distinct[:3]] == ["vehicle"] * 3
    light = "One more vehicle (Light) at Shiqu"
    assert {r.words: r.loss for r in found.distinct}[light] == pytest.approx(86.3e6, abs=0.05e6)
    pair = {r.words: r for r in found.pairs[:4]}[
        f"{light}, and 2,600 kg more Protective clothing at Shiqu"
    ]
    assert (pair.loss, *pair.alone) == pytest.approx((65.5e6, 86.3e6, 126.3e6), abs=0.05e6)


def flips(scenario, **options):
    plan = solve(scenario, threads=1, **options)
    return {flip.center: flip for flip in rent_flips(plan, workers=1)}


def test_between_equal_centers_the_choice_flips_at_the_others_rent():
    found = flips(twins([100, 60]))
    assert (found["Annex"].rented, found["Annex"].flips_at) == (True, pytest.approx(100))
    assert (found["Hub"].rented, found["Hub"].flips_at) == (False, pytest.approx(60))


def test_no_rent_outweighs_loss():
    found = flips(tiny())
    assert [flip.flips_at for flip in found.values()] == [None, None]
    assert "the loss is 5,500 higher, and loss ranks above cost" in found["Hub"].reason
    assert "Even for free" in found["Annex"].reason


def test_a_status_is_named_as_the_reason():
    found = flips(tiny(capacity=centers(status=["closed", "open"])))
    assert found["Hub"].reason == "Its status is set to closed."
    assert found["Annex"].reason == "Its status is set to open."


def test_under_a_budget_the_choice_really_flips_at_the_rent_given():
    flips_at = flips(tiny(), budget=520)["Hub"].flips_at
    assert flips_at == pytest.approx(220)
    for rent, center in ((flips_at - 1, "Hub"), (flips_at + 1, "Annex")):
        plan = solve(tiny(capacity=centers(rent=[rent, 10])), budget=520, threads=1)
        assert plan.open_centers == (center,)


def test_remedies_and_rents_are_worded_for_the_reader_and_not_for_whoever_asked():
    with speaking(PSEUDO):
        [remedy] = found_for(tiny(supply=depot(masks=750, trucks=1))).singles
        hub = rent_flips(solve(tiny(), threads=1), workers=1)[0]
        accented = {remedy.words, remedy.caveat, hub.reason}
    assert remedy.caveat == "Only 20% of the added stock is sent."
    assert accented.isdisjoint({remedy.words, remedy.caveat, hub.reason})
