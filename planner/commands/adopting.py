"""What `solve` takes from the library, and what `--adopt` puts there."""

from __future__ import annotations

import argparse

from planner.commands import say, warn
from planner.commands.opening import LIBRARY_PREFIX, plain_refusals, say_assumed
from planner.exporting.provenance import Provenance
from planner.library import Library
from planner.operation import planning
from planner.operation.ledger import Ledger, named
from planner.plan import Plan
from planner.scenario import Scenario
from planner.scenario.assumptions import Budget
from planner.text.language import tr
from planner.text.terminal import printable


class Adopter:
    """Made before the solve, so that a plan which could not be adopted is refused at once."""

    def __init__(self, arguments: argparse.Namespace, scenario: Scenario) -> None:
        self._arguments, self.budget = arguments, arguments.budget
        self._ledger: Ledger | None = None
        self._draft = Provenance(start=arguments.start)
        with plain_refusals():
            if arguments.adopt:
                named(arguments.by)
            if arguments.scenario.startswith(LIBRARY_PREFIX):
                self._open(arguments.scenario.removeprefix(LIBRARY_PREFIX), scenario)
            elif arguments.adopt and Library.open().free_name(scenario.name) != scenario.name:
                self._ledger = planning.open_ledger(scenario.name)
                planning.check_same_goods(self._ledger, scenario)

    def put(self, plan: Plan) -> Provenance:
        """Adopt the plan if that was asked for, and say how it stands."""
        arguments = self._arguments
        if not arguments.adopt:
            return self._draft
        with plain_refusals(tr("The plan was not adopted.")):
            ledger = self._ledger or planning.new_ledger(plan.scenario, arguments.by)
            adoption = planning.adopt(ledger, plan, arguments.by, arguments.start)
            name = ledger.library.latest(ledger.scenario).name
            words = tr(
                'Adopted as plan {plan} of "{name}" in the library.', plan=adoption.id, name=name
            )
            say(printable(words))
            if overlap := ledger.overlap():
                warn(overlap)
            return ledger.provenance(adoption)

    def _open(self, name: str, scenario: Scenario) -> None:
        self._ledger = ledger = planning.open_ledger(name)
        assumed, revision = planning.to_plan_for(ledger), ledger.library.latest(ledger.scenario)
        has_changes = bool(assumed.outcomes) or scenario != assumed.scenario
        self._draft = Provenance(revision.number, has_changes, start=self._arguments.start)
        if self.budget is None and self._arguments.max_loss is None and assumed.budget is not None:
            self.budget = assumed.budget
            say_assumed(Budget(assumed.budget), scenario)
