"""This copy of the planner: its version, and where its files lie in a checkout or a wheel."""

import os
import tomllib
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent


def data_folder() -> Path:
    return APP_FOLDER / "data"


def installed_version() -> str | None:
    """The Windows launcher runs a checkout without installing it, so its own file counts too."""
    with suppress(metadata.PackageNotFoundError):
        return metadata.version("ppe-planner")
    with suppress(OSError), (APP_FOLDER / "pyproject.toml").open("rb") as project:
        return tomllib.load(project)["project"]["version"]
    return None


def home_folder() -> Path:
    """Where the library and the road networks are kept."""
    chosen = os.environ.get("PPE_PLANNER_HOME")
    if chosen:
        return Path(chosen).expanduser().absolute()
    return platformdirs.user_data_path("ppe-planner", appauthor=False)
