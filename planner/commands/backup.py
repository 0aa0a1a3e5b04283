"""`ppe-planner backup`: copy the scenario library to a file."""

from __future__ import annotations

import argparse
from pathlib import Path

from planner.commands import CommandError
from planner.library import backup
from planner.text.language import tr


def run(arguments: argparse.Namespace) -> int:
    try:
        backup(Path(arguments.file))
    except OSError as error:
        raise CommandError(str(error)) from None
    print(tr("Copied the scenario library to {file}", file=arguments.file))
    return 0
