"""The scenario library: revisions, private drafts and adopted plans, in one SQLite file."""

from planner.files.library.changes import Change, compare
from planner.files.library.database import LibraryError, backup, data_folder
from planner.files.library.draft import Draft
from planner.files.library.library import ConflictError, Library
from planner.files.library.records import Adoption, Entry, Revision
from planner.files.library.snapshot import Snapshot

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
