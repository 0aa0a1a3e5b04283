"""The scenario library: revisions, adopted plans and each person's work, in one SQLite file."""

from planner.library.changes import Change, compare
from planner.library.database import LibraryError, backup
from planner.library.desk import Desk, SetAside
from planner.library.draft import Draft, TablesChangedError
from planner.library.library import ConflictError, Library
from planner.library.records import Adoption, Entry, Revision, Standing
from planner.library.snapshot import Snapshot

__all__ = [
    "Adoption",
    "Change",
    "ConflictError",
    "Desk",
    "Draft",
    "Entry",
    "Library",
    "LibraryError",
    "Revision",
    "SetAside",
    "Snapshot",
    "Standing",
    "TablesChangedError",
    "backup",
    "compare",
]
