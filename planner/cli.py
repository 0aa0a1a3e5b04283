"""The `ppe-planner` command: its flags and exit codes. `planner/commands/` does the work."""

from __future__ import annotations

import argparse
import contextlib
import importlib
import io
import os
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path

from planner import preflight
from planner.commands import FAULT, CommandError, flags
from planner.installation import installed_version
from planner.jobs import JobQueue
from planner.text.catalogues import ENGLISH
from planner.text.language import speaking, tr

_INTERRUPTED = 130
_MODULES = {None: "serve", "import": "importing", "next-round": "next_round"}


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may not know 瑞安
    # Read first and wherever it stands, since the help and the other flags' errors are in it.
    flags.add_language_flag(
        first := argparse.ArgumentParser("ppe-planner", add_help=False, allow_abbrev=False)
    )
    code = first.parse_known_args(argv)[0].lang or ENGLISH
    with speaking(code):
        arguments = _parser().parse_args(argv)
    arguments.lang, as_json = code, getattr(arguments, "json", False)
    if arguments.command is None:  # the dashboard's visitors each choose their own
        return _run(arguments, as_json)
    with speaking(ENGLISH if as_json else code):
        return _run(arguments, as_json)


def _run(arguments: argparse.Namespace, as_json: bool) -> int:
    try:
        if preflight.fault():
            raise CommandError(preflight.fault())
        with contextlib.ExitStack() as stack:
            if arguments.command in ("solve", "pareto"):
                # Started first, so that the worker loads its libraries while this process does.
                queue = JobQueue(slots=1, grace=0.5, background=False)
                arguments.queue = stack.enter_context(contextlib.closing(queue))
            module = _MODULES.get(arguments.command, arguments.command)
            command = importlib.import_module(f"planner.commands.{module}")
            code = command.run(arguments)
            sys.stdout.flush()
            return code
    except CommandError as error:
        error.report(as_json)
        return error.code
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:  # Python's own exit code, 1, would say that no plan keeps the limit
        traceback.print_exc()
        CommandError(tr("PPE Planner failed unexpectedly: {error}", error=repr(error))).report(
            as_json
        )
        return FAULT


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ppe-planner",
        description=tr(
            "Plan who gets protective equipment. Without a command, start the dashboard."
        ),
        epilog=tr("Exit codes: 0 done, 1 no plan keeps the limit, 2 bad input, 3 a fault."),
        allow_abbrev=False,
    )
    version = f"PPE Planner {installed_version() or '(not installed)'}"
    parser.add_argument("--version", action="version", version=version)
    parser.add_argument("--host", help=tr("address to serve on (default: this computer only)"))
    parser.add_argument("--port", type=flags.port, help=tr("port to serve on (default: 8501)"))
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.add_argument(
            "scenario", help=tr("a workbook, a folder or zip of CSVs, an example, or library:NAME")
        )
        added.add_argument("--json", action="store_true", help=tr("print nothing but JSON"))
        return added

    solve = command("solve", tr("find the recommended plan"))
    solve.add_argument(
        "--max-loss", type=flags.amount, help=tr("the cheapest plan within this loss")
    )
    solve.add_argument("--budget", type=flags.amount, help=tr("the least loss within this cost"))
    solve.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help=tr("write .xlsx, .html, .json, .geojson, .csv or .zip"),
    )
    solve.add_argument(
        "--write-model", type=Path, metavar="FILE", help=tr("write the whole MILP as .lp or .mps")
    )
    solve.add_argument("--verbose", action="store_true", help=tr("log each stage of the search"))
    solve.add_argument(
        "--papers", type=Path, metavar="FILE", help=tr("write the waybills as .html, to print")
    )
    solve.add_argument("--adopt", action="store_true", help=tr("keep it in the library, to act on"))
    flags.add_signing_flags(solve, start=True)
    pareto = command("pareto", tr("find the trade-off between loss and cost"))
    pareto.add_argument(
        "--points", type=flags.count(2), default=12, help=tr("most plans (default: 12)")
    )
    for solving in (solve, pareto):
        solving.add_argument(
            "--radius", type=flags.amount, metavar="KM", help=tr("coverage radius")
        )
        solving.add_argument(
            "--fairness", type=flags.share, help=tr("guaranteed part of a fair share, 0 to 1")
        )
        solving.add_argument("--engine", choices=("scip", "cp-sat"), default="scip")
        solving.add_argument(
            "--time-limit",
            type=flags.positive,
            metavar="SECONDS",
            help=tr("for the whole solve (default: by size)"),
        )
        solving.add_argument(
            "--gap",
            type=flags.share,
            default=1e-4,
            help=tr("stop when proven this close (default: 0.0001)"),
        )
    command("check", tr("list every problem in the tables, without solving"))
    flags.add_sweep_flags(command("sweep", tr("solve a grid of what-ifs")))
    flags.add_stress_flags(command("stress", tr("test the plan under sampled demand and outages")))
    roads = command("roads", tr("measure the roads on an OpenStreetMap extract"))
    roads.add_argument(
        "extract",
        nargs="?",
        type=Path,
        help=tr("an .osm.pbf file (default: the last, or learn the detour)"),
    )
    roads.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help=tr("the scenario as .xlsx, or its distances as .csv"),
    )
    roads.add_argument("--ferries", action="store_true", help=tr("let routes use ferries"))
    for name, add_flags, summary in (
        (
            "import",
            flags.add_import_flags,
            tr("replace one table by what a ledger, a batch list or a census table holds"),
        ),
        (
            "dispatch",
            flags.add_dispatch_flags,
            tr("list the adopted plan's deliveries, or record what became of them"),
        ),
        (
            "next-round",
            flags.add_round_flags,
            tr("make a new revision from what really left and arrived"),
        ),
    ):
        add_flags(commands.add_parser(name, help=summary, description=summary, allow_abbrev=False))
    backup = commands.add_parser(
        "backup", help=tr("copy the scenario library, even while it is in use")
    )
    backup.add_argument("file")
    for each in (parser, *commands.choices.values()):
        flags.add_language_flag(each)
    return parser
