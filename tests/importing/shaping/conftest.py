from datetime import date

import pytest

import planner
from tests.importing.writing import folder

TODAY = date(2026, 6, 15)


class Office:
    """A copy of Wenzhou in a folder, and the files that arrive for it."""

    def __init__(self, path):
        (path / "scenario").mkdir()
        self.inbox, self.scenario = path, folder(path / "scenario")

    def file(self, text, name="upload.csv"):
        (self.inbox / name).write_text(text, encoding="utf-8")
        return self.inbox / name

    def bring(self, text, table="demand", **choices):
        return planner.import_table(self.file(text), self.scenario, table, today=TODAY, **choices)

    def refusal(self, text, table="demand", **choices):
        """The one error. Nothing on the disk may have changed."""
        before = self.files()
        with pytest.raises(planner.ScenarioError) as raised:
            self.bring(text, table, **choices)
        assert self.files() == before
        (error,) = (problem for problem in raised.value.problems if problem.severity == "error")
        return error

    def files(self):
        return {path.name: path.read_bytes() for path in self.scenario.iterdir()}

    def column(self, column, table="demand"):
        frame = planner.load(self.scenario).tables[table]
        return dict(zip(frame.iloc[:, 0], frame[column], strict=True))


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path)
