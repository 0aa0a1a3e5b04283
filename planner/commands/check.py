"""`ppe-planner check`"""

from __future__ import annotations

import argparse
from dataclasses import asdict

from planner.commands import BAD_INPUT, print_json
from planner.commands.opening import problem_lines, read_scenario
from planner.plan.findings import area_findings, estimated_legs, shortages
from planner.scenario import ScenarioError
from planner.text.language import tr, trn
from planner.text.terminal import printable


def run(arguments: argparse.Namespace) -> int:
    try:
        scenario = read_scenario(arguments.scenario)
    except ScenarioError as error:
        problems, findings = error.problems, []
    else:
        network, problems = scenario.network, scenario.warnings
        findings = [
            *shortages(network),
            *area_findings(network),
            *estimated_legs(network),
        ]
    errors = sum(problem.severity == "error" for problem in problems)
    if arguments.json:
        listed = [asdict(problem) for problem in problems]
        print_json({"ok": not errors, "problems": listed, "findings": findings})
    else:
        lines, verdict = problem_lines(problems), tr("The tables can be planned.")
        if errors:
            verdict = trn("Found {count} error.", "Found {count} errors.", errors)
        print(printable("\n".join([*lines, *findings, verdict])))
    return BAD_INPUT if errors else 0
