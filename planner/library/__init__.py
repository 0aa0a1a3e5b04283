"""The scenario library: revisions, private drafts and adopted plans, in one SQLite file."""

from planner.library.changes import Change, compare
from planner.library.database import LibraryError, backup, data_folder
from planner.library.draft import Draft
from planner.library.library import ConflictError, Library
from planner.library.records import Adoption, Entry, Revision
from planner.library.snapshot import Snapshot

__all__ = [
    "Adoption",
    "Change",
    "ConflictError",
    "Draft",
    "Entry",
    "Library",
    "LibraryError",
    "Revision",
    "Snapshot",
    "backup",
    "compare",
    "data_folder",
]
