"""The plan over a range of one input, or of two."""

from planner.dashboard.entry import enter_page
from planner.dashboard.views import what_if
from planner.dashboard.widgets import analysis
from planner.text.language import tr

enter_page()
asked = what_if.question()
analysis.introduce(
    tr("Sweep"), tr("Plan a range of radius, rent, demand or fairness at once."), asked
)
if axes := what_if.ask_for_axes(asked):
    what_if.show_sweep(asked, axes)
