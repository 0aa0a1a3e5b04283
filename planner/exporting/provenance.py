"""What every paper says of its plan's standing, and the clock by which it tells the time."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta, tzinfo

from planner.library.records import author_in_words
from planner.plan import Plan
from planner.text.formatting import date_and_time, day_and_time, duration, timestamp
from planner.text.language import sentences, tr

# A vehicle that is switched off by a tiny speed would otherwise arrive beyond the calendar.
_LONGEST_HOURS = 1e6


@dataclass(frozen=True)
class Provenance:
    """With no `adoption`, a draft. `start` is on the drivers' own clock, so it has no zone."""

    revision: int | None = None
    has_changes: bool = False  # the plan is for other tables than the revision's
    adoption: int | None = None
    adopted_by: str = ""
    adopted_at: datetime | None = None
    is_in_force: bool = False
    start: datetime | None = None
    written: datetime = field(default_factory=lambda: datetime.now().astimezone())

    def written_now(self, zone: tzinfo) -> Provenance:
        return replace(self, written=datetime.now(zone))

    @property
    def warning(self) -> str:
        """Why nobody should act on the paper; empty if they may."""
        if self.adoption is None:
            return tr("DRAFT")
        return "" if self.is_in_force else tr("NO LONGER IN FORCE")

    @property
    def status(self) -> str:
        if self.adopted_at is None:
            return tr("DRAFT: not adopted")
        adopted = tr(
            "Plan {plan}, adopted by {author} on {date}",
            plan=self.adoption,
            author=author_in_words(self.adopted_by),
            date=date_and_time(self.adopted_at.astimezone(self.written.tzinfo)),
        )
        if self.is_in_force:
            return adopted
        # Translators: as in "NO LONGER IN FORCE. Plan 7, adopted by Ana on 5 Mar 2026, 14:30"
        return tr("{warning}. {adopted}", warning=self.warning, adopted=adopted)

    @property
    def status_sentence(self) -> str:
        # Translators: ends "DRAFT: not adopted" and the like with a full stop
        return tr("{status}.", status=self.status)

    def source(self, plan: Plan) -> str:
        """The scenario, its revision and today's date."""
        name, revision = plan.scenario.name, self.revision
        if revision is None:
            fingerprint = plan.scenario.fingerprint[:8]
            tables = tr(
                "{name}, no revision (tables {fingerprint}).", name=name, fingerprint=fingerprint
            )
        elif self.has_changes:
            tables = tr("{name}, revision {revision} with changes.", name=name, revision=revision)
        else:
            tables = tr("{name}, revision {revision}.", name=name, revision=revision)
        return sentences(tables, tr("Written {date}.", date=timestamp(self.written)))

    @property
    def timing(self) -> str:
        if self.start is None:
            return tr("Times are hours and minutes from the plan's start.")
        return tr("The plan starts on {date}.", date=date_and_time(self.start))

    def moment(self, hours: float) -> datetime | timedelta:
        """To the minute: on the clock if there is a start, and else since it."""
        since = timedelta(minutes=round(min(hours, _LONGEST_HOURS) * 60))
        return since if self.start is None else self.start + since

    def time(self, hours: float | None) -> str:
        """26:30 from the start; or 10:30, with the date if that is not the start's."""
        if hours is None:
            return ""
        moment = self.moment(hours)
        if isinstance(moment, timedelta):
            return "{}:{:02}".format(*divmod(moment // timedelta(minutes=1), 60))
        is_first_day = self.start is not None and moment.date() == self.start.date()
        return f"{moment:%H:%M}" if is_first_day else day_and_time(moment)

    def due(self, hours: float) -> str:
        """As `time`, for where nothing explains it: 5 Mar 10:30, or after 2 h 30 min."""
        moment = self.moment(hours)
        if isinstance(moment, datetime):
            return day_and_time(moment)
        return tr("after {duration}", duration=duration(hours))
