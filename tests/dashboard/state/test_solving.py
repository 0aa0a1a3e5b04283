import time
from types import SimpleNamespace

import pytest
from streamlit.testing.v1 import AppTest

from planner.dashboard.state import result_cache, solving
from planner.jobs import JobQueue
from tests.cases import tiny
from tests.figures.plans import tiny_plan


def page():
    import streamlit as st

    from planner.dashboard.state.progress import watch
    from planner.dashboard.state.solving import run
    from tests.dashboard.state.slow_work import draft_then_finish

    gate = st.session_state["gate"]
    options = {"deadline": 120, "updates": "on_update"} | st.session_state["options"]
    task = run("work", gate, draft_then_finish, gate, **options)
    watch(task, "Working")
    st.text(f"{task.state} {task.latest}")


@pytest.fixture(scope="module")
def one_at_a_time():
    queue = JobQueue(slots=1)
    yield queue
    queue.close()


@pytest.fixture
def visit(one_at_a_time, monkeypatch, tmp_path):
    monkeypatch.setattr(solving, "job_queue", lambda lane: one_at_a_time)

    def ask_for(gate, app=None, **options):
        app = app or AppTest.from_function(page, default_timeout=60)
        app.session_state["gate"] = str(tmp_path / gate)
        app.session_state["options"] = options
        return app.run()

    return ask_for


def until(app, shown):
    deadline = time.monotonic() + 60
    while app.run().text[0].value != shown:
        assert time.monotonic() < deadline, app.text[0].value
        time.sleep(0.02)


def test_visitors_wait_in_line_behind_work_until_it_is_superseded(visit, tmp_path):
    first = visit("never")
    until(first, "running draft")
    second = visit("soon")
    assert "next in line" in second.get("progress")[0].proto.text

    (tmp_path / "soon").touch()
    visit("soon", first)
    until(second, "done final")
    until(first, "done final")
    (tmp_path / "soon").unlink()
    assert visit("soon").text[0].value == "done final"  # cached, or it would wait for the gate


def test_a_cancel_or_a_crash_keeps_the_best_so_far(visit, tmp_path):
    app = visit("crash")
    until(app, "running draft")
    app.button(key="cancel.work").click().run()
    assert app.text[0].value == "cancelled draft"

    app.button(key="retry.work").click()
    until(app, "running draft")
    (tmp_path / "crash").touch()
    until(app, "failed draft")
    assert "The best result so far is kept." in app.markdown[0].value


def test_spare_work_gives_way_to_another_visitor_and_then_starts_again(visit, tmp_path):
    idler = visit("spare", spare=True)
    until(idler, "running draft")
    (tmp_path / "urgent").touch()
    until(visit("urgent"), "done final")
    (tmp_path / "spare").touch()
    until(idler, "done final")


def test_only_tours_wait_for_the_compiler_and_are_told_why(visit, tmp_path, monkeypatch):
    compiler = SimpleNamespace(busy=True)
    monkeypatch.setattr(solving, "compiler", lambda: compiler)
    for gate in ("direct", "tours"):
        (tmp_path / gate).touch()
    until(visit("direct", scenario=tiny()), "done final")
    app = visit("tours", scenario=tiny(delivery="tours"))
    assert app.text[0].value == "compiling None"
    assert "Preparing the tours search" in app.markdown[0].value
    compiler.busy = False
    until(app, "done final")


def test_a_job_that_may_have_to_compile_is_given_the_time(visit, monkeypatch):
    monkeypatch.setattr(solving, "is_compiled", lambda: False)
    job = visit("uncompiled").session_state["solving.slots"]["work"].job
    job.cancel()
    assert job.deadline == 120 + solving.COMPILE_SECONDS


def test_the_cache_drops_what_was_used_longest_ago(monkeypatch):
    plan = tiny_plan(tiny())  # two trips and two areas
    monkeypatch.setattr(result_cache, "_CACHED_BULK", 8)
    cache = result_cache.ResultCache()
    cache.put("a", plan)
    cache.put("b", plan)
    cache.get("a")
    cache.put("c", plan)
    assert [cache.get(key) for key in "abc"] == [plan, None, plan]
