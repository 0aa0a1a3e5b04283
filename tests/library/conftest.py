import pytest

from planner.library import Draft, Library, Snapshot
from tests.cases import tiny_tables


@pytest.fixture
def library():
    return Library.open()


@pytest.fixture
def scenario(library):
    return library.create(Snapshot.of(tiny_tables()), "First", "Start")


@pytest.fixture
def draft_of(library, scenario):
    """A newly opened tab. It shares nothing with earlier ones but the file."""
    return lambda owner: Draft(Library.open(), scenario, owner)
