"""Why deliveries were not recorded or a round not started. docs/operation.md lists the codes."""

from __future__ import annotations

from planner.scenario.faults import Fault, Kind, When, error
from planner.scenario.problems import ScenarioError

_DID_YOU_MEAN = When("nearest", 'Did you mean "{nearest}"?')


class Refusal(Kind):
    NOT_IN_LIBRARY = error(
        'The library has no scenario "{name}".',
        (_DID_YOU_MEAN, "Adopt a plan for it first, or check PPE_PLANNER_HOME."),
    )
    NAME_NOT_UNIQUE = error(
        'Several scenarios in the library are called "{name}".', "Use an id: {ids:commas}."
    )
    NO_AUTHOR = error("Every entry keeps who made it.", "Give your name.")
    NO_ADOPTED_PLAN = error("No plan has been adopted for round {round}.", "Adopt one first.")
    PLAN_FOR_OTHER_TABLES = error(
        'The plan was made for other stock, needs or places than "{name}" now has.',
        "Plan again for the scenario as it is in the library, or give this one another name.",
    )
    UNKNOWN_DELIVERY = error(
        '"{number}" is no delivery of this scenario.',
        When("example", "Use a number from its waybills, such as {example}.", "Adopt a plan."),
    )
    UNKNOWN_STATUS = error(
        '"{status}" is not a status.',
        When(
            "in_sheet",
            "Use {statuses[0]:translated}, {statuses[1]:translated}, {statuses[2]:translated}, "
            "{statuses[3]:translated} or {statuses[4]:translated}.",
            "Use {statuses:alternatives}.",
        ),
    )
    ITEM_NOT_CARRIED = error('{number} carries no "{item}".', "It carries {items:listed}.")
    AMOUNT_MISSING = error(
        'It is not said how much of "{item}" arrived with {number}.',
        "Give the amount, or 0 if none arrived.",
    )
    MORE_THAN_SENT = error(
        '{number} carries {sent:amount} of "{item}", so {received:amount} cannot have arrived.',
        "Check the figure and its unit. Goods from elsewhere belong under On hand.",
    )
    STATUS_CONTRADICTED = error(
        "{number} is marked {status:translated}, but some of it is said to have arrived.",
        "Clear the status or the amount.",
    )
    AMOUNTS_FOR_SEVERAL = error(
        "Amounts are for one delivery, but {count:number} are named.", "Name one at a time."
    )
    RECORDED_MEANWHILE = error(
        "{author} has since marked {number} {status:translated}.",
        "Look at that entry, and record yours again if it is the right one.",
    )
    NO_DISPATCH_SHEET = error(
        "No sheet has a column Delivery beside Status or Received.",
        "Download the dispatch sheet, and fill that in.",
    )
    ROW_REPEATED = error("Row {first_row} says something else of this delivery.", "Keep one.")
    NOT_A_RESERVE = error('"{name}" is not a reserve.', (_DID_YOU_MEAN, "Use a name from supply."))
    NOT_AMONG_THE_ITEMS = error(
        '"{name}" is not an item.', (_DID_YOU_MEAN, "Use a name from items.")
    )
    ROUND_OVERTAKEN = error(
        "The tables or the deliveries have changed since these changes were shown.",
        "Look them over again.",
    )


def refused(fault: Fault, table: str | None = None, column: str | None = None) -> ScenarioError:
    return ScenarioError([fault.at(table, None, column)])
