"""A `Problem` carries a code and values, and still works as one made without them."""

import copy
import dataclasses
import pickle

import numpy as np
import pytest

from planner import Problem, ScenarioError
from planner.scenario.messages import Check
from planner.text.language import speaking
from tests import cases

PROBLEM = Check.NOT_A_CHOICE(cell="{choices} {0", choices=["a", "b"]).at("capacity", 2, "status")


def test_braces_in_a_cell_stay_text_and_the_code_does_not_count_in_comparisons():
    plain = Problem(
        "capacity", 2, "status", '"{choices} {0" is not a choice.', "Use a, b.", "error"
    )
    assert {plain} == {PROBLEM}
    assert (plain.code, plain.values) == ("", {})


def test_copies_keep_the_code_and_read_only_values():
    moved = dataclasses.replace(PROBLEM, row=3)
    for problem in (moved, copy.deepcopy(PROBLEM), pickle.loads(pickle.dumps(PROBLEM))):
        assert problem.code == "not_a_choice"
        assert problem.values == {"cell": "{choices} {0", "choices": ("a", "b")}
        with pytest.raises(TypeError):
            problem.values["cell"] = "a"
        with pytest.raises(TypeError):
            problem.values.update(cell="a")


def test_values_become_what_json_can_hold():
    values = {"count": np.int64(3), "figures": [np.inf, np.nan], "inner": {"is": np.True_}}
    problem = dataclasses.replace(PROBLEM, values=values)
    assert repr(problem.values) == "{'count': 3, 'figures': ('inf', 'nan'), 'inner': {'is': True}}"


def test_other_warnings_make_an_equal_scenario_and_errors_are_refused():
    scenario, warning = cases.tiny(), Check.ITEM_NOT_STOCKED(item="Masks").at("supply")
    warned = scenario.with_warnings([warning])
    assert (warned, warned.warnings, scenario.warnings) == (scenario, (warning,), ())
    with pytest.raises(ScenarioError, match="not a choice"):
        scenario.with_warnings([PROBLEM])


def test_figures_follow_the_reader_and_the_stored_message_does_not():
    with speaking("fr"):
        problem = Check.NOT_A_WHOLE_NUMBER(number=2.5).at("supply")
        assert problem.words[0].startswith("2,5 ")
    assert problem.message == "2.5 is not a whole number."
