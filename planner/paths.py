"""Where the shipped data lies, in a checkout and in an installed wheel."""

from pathlib import Path


def data_folder() -> Path:
    package = Path(__file__).resolve().parent
    installed = package / "_app" / "data"
    return installed if installed.is_dir() else package.parent / "data"
