import pandas as pd
import pytest

from planner import ScenarioError
from planner.library import Draft
from planner.operation.planning import open_ledger

FAR, HILL, NEAR = "P1-V1-S2", "P1-V2-S1", "P1-V3-S1"


def statuses(operation):
    return dict(zip(*(operation.deliveries[c] for c in ("delivery", "status")), strict=True))


def refusal(action, *arguments, **options):
    with pytest.raises(ScenarioError) as raised:
        action(*arguments, **options)
    return raised.value.problems[0]


def column(table, name):
    return dict(zip(table.iloc[:, 0], table[name], strict=True))


def by_name(**columns):
    return pd.DataFrame(columns).rename_axis("name").reset_index()


def save_edit(change):
    ledger = open_ledger("Valley")
    draft = Draft(ledger.library, ledger.scenario, "owner")
    draft.edit(change(draft.snapshot))
    draft.save("Editor")
