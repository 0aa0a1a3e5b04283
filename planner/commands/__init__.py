"""One module a command, each with `run(arguments) -> exit code`."""

from __future__ import annotations

import json
import sys
from typing import Any

from planner.text.language import tr
from planner.text.terminal import printable

UNATTAINABLE, BAD_INPUT, FAULT = 1, 2, 3


class CommandError(Exception):
    """Ends the command with a message and no traceback. `details` join the message in JSON."""

    def __init__(self, message: str, code: int = BAD_INPUT, **details: Any) -> None:
        super().__init__(message)
        self.code, self.details = code, details

    def report(self, as_json: bool) -> None:
        say(str(self))
        if as_json:
            print_json({"error": str(self), **self.details})


def print_json(data: Any) -> None:
    print(json.dumps(data, allow_nan=False))


def say(message: str) -> None:
    """Progress and warnings, kept off standard output."""
    print(message, file=sys.stderr, flush=True)


def warn(warning: object) -> None:
    say(printable(tr("warning: {warning}", warning=warning)))


def say_written(path: object) -> None:
    say(tr("Wrote {file}", file=path))
