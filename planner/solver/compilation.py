"""The cache of the compiled tours search. Nothing here imports numba until it must compile.

numba notices a change only in the file of the function that it cached, not in the files of the
functions that this one calls. So each version and place of the sources gets its own folder.
"""

from __future__ import annotations

import hashlib
import importlib
import os
import platform
import tempfile
from functools import cache
from importlib import metadata
from pathlib import Path

import platformdirs

COMPILE_SECONDS = 900.0
"""A deadline for `compile_tours`, far beyond what a slow and busy machine needs."""

_KERNEL = Path(__file__).with_name("tours") / "kernel"
_FINISHED = "compiled"


@cache
def cache_folder() -> Path:
    """Outside the installation, which may be read-only: the first place that can be written."""
    setting = metadata.version("numba"), platform.python_version(), platform.machine(), _KERNEL
    digest = hashlib.sha256(repr(setting).encode())
    for source in sorted(_KERNEL.glob("*.py")):
        digest.update(source.read_bytes() + str(source.stat().st_mtime_ns).encode())
    name = f"tours-{digest.hexdigest()[:16]}"
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    for parent in filter(None, (chosen, platformdirs.user_cache_dir("ppe-planner"))):
        if _can_write(Path(parent, name)):
            return Path(parent, name)
    # Cached code is run, so it must not lie where another user could have put it.
    return Path(tempfile.mkdtemp(prefix="ppe-planner-"))


def is_compiled() -> bool:
    return (cache_folder() / _FINISHED).exists()


@cache
def compile_tours() -> None:
    """Load the compiled search into this process, compiling it first if it is not cached."""
    importlib.import_module("planner.solver.tours.kernel.annealing").compile_entry_points()
    (cache_folder() / _FINISHED).touch()


def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
