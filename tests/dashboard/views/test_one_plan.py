"""The Plan and Trade-offs pages, with searches that the test itself moves on and ends."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from planner.library import Library, Snapshot
from tests.cases import ROOT, tiny
from tests.dashboard.views.driving import go, press, shows, words
from tests.figures.plans import tiny_plan, wasteful_plan


@pytest.fixture
def visit(queue):
    scenario = Library.open().create(Snapshot.of(tiny().tables), "Test", "")

    def arrive(page="plan"):
        app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
        app.query_params["scenario"] = scenario
        return go(app, page)

    arrive.adopted = lambda: [Library.open().plan(a) for a in Library.open().adoptions(scenario)]
    return arrive


BEST, HALF, NOTHING = (tiny_plan(tiny(), loads) for loads in ((1000, 500), (1000, 0), (0, 0)))
ROUGH = wasteful_plan(tiny())


def test_trade_offs_opened_first_shares_its_search_and_its_plan_with_the_plan_page(queue, visit):
    app = visit("tradeoffs")
    queue.report("solve", BEST, "done")
    assert shows(app.run(), BEST) and app.header[-1].value == "Recommended plan"
    assert queue.of("front_from")[0].call[1] == (BEST,)
    assert shows(go(app, "plan"), BEST) and len(queue.of("solve")) == 1


def test_two_visitors_share_a_search_and_its_plan_until_one_searches_further(queue, visit):
    first, second = visit(), visit()
    assert len(queue.of("solve")) == 1
    queue.report("solve", ROUGH, "done")
    assert shows(first.run(), ROUGH) and shows(second.run(), ROUGH)

    press(first, "Search further")
    assert queue.of("solve")[-1].call[2]["start"] is ROUGH
    queue.report("solve", BEST)
    assert "Best so far" in words(first.run()) and shows(second.run(), ROUGH)
    queue.report("solve", BEST, "done")
    assert shows(first.run(), BEST)
    assert shows(second.run(), BEST) and "found a better plan" in words(second)


def test_one_visitors_cancel_leaves_the_search_running_for_the_other(queue, visit):
    first, second = visit(), visit()
    queue.report("solve", ROUGH)
    press(first.run(), "Cancel")
    assert shows(first, ROUGH) and "Cancelled" in words(first)
    queue.report("solve", BEST, "done")
    assert shows(second.run(), BEST) and shows(first.run(), BEST)


def test_cancelling_a_further_search_keeps_its_gain_and_the_recommendation(queue, visit):
    app = visit()
    queue.report("solve", ROUGH, "done")
    press(app.run(), "Search further")
    queue.report("solve", BEST, "cancelled")
    assert shows(app.run(), BEST) and "Recommended" in words(app)


def test_a_cancelled_gain_at_a_rough_cost_is_never_recommended(queue, visit):
    app = visit()
    queue.report("solve", HALF, "done")
    press(app.run(), "Search further")
    queue.report("solve", ROUGH, "cancelled")
    assert shows(app.run(), HALF)


def test_a_better_point_of_the_curve_becomes_the_recommended_plan_everywhere(queue, visit):
    app = visit("tradeoffs")
    queue.report("solve", ROUGH, "done")
    app.run()
    queue.report("front_from", [BEST, HALF, NOTHING])
    for page in ("tradeoffs", "plan"):
        assert shows(go(app, page), BEST) and "Recommended" in words(app)
        assert "saw first, it leaves the loss as it is and takes 100" in words(app)
    assert len(queue.of("front_from")) == len(queue.of("solve")) == 1
    assert go(app, "compare").dataframe[0].value["Cost"].tolist() == ["400"]
    newcomer = visit()
    assert shows(newcomer, BEST) and "saw first" not in words(newcomer)
    press(newcomer, "Adopt")
    assert [plan.cost for plan in visit.adopted()] == [400]


def test_a_better_plan_found_under_a_budget_becomes_the_recommended_one(queue, visit):
    app = visit()
    queue.report("solve", ROUGH, "done")
    next(box for box in app.run().text_input if box.label == "Budget").set_value("405").run()
    queue.report("solve", replace(BEST, request=replace(BEST.request, budget=405.0)), "done")
    app.run()
    assert shows(visit(), BEST)


def test_adopt_asks_while_the_search_runs_and_stores_the_plan_that_was_seen(queue, visit):
    app = visit()
    queue.report("solve", ROUGH)
    assert "named as drafts" in words(app.run())
    queue.report("solve", BEST)  # while the click is on its way
    press(app, "Adopt")
    assert "still improving this plan" in app.warning[0].value and visit.adopted() == []
    queue.report("solve", BEST, "done")
    assert "takes 100 (20%) off the cost" in words(app.run()).replace("\\", "")
    press(app, "Adopt it anyway")
    assert visit.adopted() == [ROUGH]


@pytest.mark.parametrize(("page", "state"), [("plan", "cancelled"), ("tradeoffs", "failed")])
def test_a_search_that_was_cut_short_recommends_nothing_and_asks(queue, visit, page, state):
    app = visit(page)
    queue.report("solve", ROUGH, state)
    assert "Recommended" not in words(app.run())
    press(app, "Adopt" if page == "plan" else "Adopt this plan")
    assert "cut short" in app.warning[0].value
    press(app, "Not yet")
    assert not app.warning and visit.adopted() == []


def test_a_point_of_an_unfinished_curve_asks_on_the_plan_page_too(queue, visit):
    app = visit("tradeoffs")
    queue.report("solve", BEST, "done")
    app.run()
    queue.report("front_from", [BEST, HALF, NOTHING])
    press(app.run(), "Cheaper")
    press(app, "Adopt this plan")
    assert "still improving" in app.warning[0].value
    press(app, "Not yet")
    press(app, "Open on the Plan page")
    press(go(app, "plan"), "Adopt")
    assert "had not finished" in app.warning[0].value


def test_the_curve_names_the_plans_under_a_budget_and_an_adoption(queue, visit):
    app = visit()
    queue.report("solve", BEST, "done")
    next(box for box in app.run().text_input if box.label == "Budget").set_value("250").run()
    within = replace(HALF, request=replace(HALF.request, budget=250.0))
    queue.report("solve", within, "done")
    go(app.run(), "tradeoffs")
    assert shows(app, BEST) and app.header[-1].value == "Recommended plan without the budget"
    press(app, "Cheaper")
    assert shows(app, within) and app.header[-1].value == "Within the budget"
    press(app, "Adopt this plan")
    assert visit.adopted() == [within] and app.header[-1].value == "Adopted"


def test_a_fair_plan_that_helps_nobody_is_not_offered(queue, visit):
    app = visit()
    queue.report("solve", tiny_plan(tiny(), (1000, 0)), "done")
    app.run()
    queue.report("solve", tiny_plan(tiny(fairness=0.8), (0, 1000)), "done")
    assert "found none that supplies more areas" in words(app.run())
    assert "Use the fair plan" not in [button.label for button in app.button]
