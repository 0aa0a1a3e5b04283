"""The result of a stress test, as tables, sentences and JSON."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from planner.analysis.measures import LESS_FAIR, need_met, need_met_by_area
from planner.analysis.stress.replanning import Centers, Outcome
from planner.analysis.stress.sampling import Uncertainty
from planner.analysis.trials import loss_noise
from planner.plan import Plan
from planner.plan.wording import is_telling
from planner.scenario.closures import stretch_in_words
from planner.text.catalogues import ENGLISH
from planner.text.formatting import apart, listed, money, number, percent
from planner.text.language import marked, speaking, tr, trc, trn

_TIE = 1e-3
_TOURS_TIE = 0.02  # less than for one search, as averages even out much of the luck
SCREENING_SAMPLES = 20
_TOLD = "mean", "worst_tenth", "planned"
# Each has three forms: the same in every sample and as planned, the same but not so, and varying.
_NEED_MET = (
    # Translators: {tested} is "the plan's centers" or "the deliveries"
    marked(
        "Over {samples}, {tested} meet {mean} of the need by weight in every sample, as planned."
    ),
    marked(
        "Over {samples}, {tested} meet {mean} of the need by weight in every sample, "
        "against {planned} as planned."
    ),
    marked(
        "Over {samples}, {tested} meet {mean} of the need by weight on average and {worst} in the "
        "worst tenth, against {planned} as planned."
    ),
)
_LOSS = (
    marked("The loss is {mean} in every sample, as planned."),
    marked("The loss is {mean} in every sample, against {planned} as planned."),
    marked(
        "The loss is {mean} on average and {worst} in the worst tenth, "
        "against {planned} as planned."
    ),
)


@dataclass(frozen=True)
class SetLabel:
    """What a set of centers is called. `str` words it for the reader."""

    message: str
    added: str = ""
    dropped: str = ""

    def __str__(self) -> str:
        return tr(self.message, added=self.added, dropped=self.dropped)


@dataclass(frozen=True)
class Failure:
    """One center, or the road between two places, out of use."""

    places: tuple[str, ...]
    loss: float
    need_met: float
    stretch: str = ""  # of a measured road; `places` are then the ends of the busiest leg over it

    @property
    def kind(self) -> Literal["center", "road"]:
        return "center" if len(self.places) == 1 else "road"

    @property
    def clause(self) -> str:
        """For use within a sentence."""
        if self.kind == "center":
            return tr("{center} fails", center=self.places[0])
        if self.stretch:
            return tr("{stretch} closes", stretch=stretch_in_words(self.stretch))
        return tr("the road {ends} closes", ends=" – ".join(self.places))

    @property
    def words(self) -> str:
        return self.clause if self.kind == "center" else self.clause[0].upper() + self.clause[1:]


def _nothing() -> np.ndarray:
    return np.zeros((0, 0))


@dataclass(frozen=True, eq=False, repr=False)
class StressTest:
    """The first set of centers is the plan's own. Shares met are by weight."""

    plan: Plan
    samples: int
    seed: int
    uncertainty: Uncertainty
    sets: Mapping[Centers, SetLabel]
    loss: np.ndarray = field(default_factory=_nothing)  # [sample, set]
    need_met: np.ndarray = field(default_factory=_nothing)  # [sample, set]
    guarantees_missed: np.ndarray = field(default_factory=_nothing)  # [sample, set]
    by_area: np.ndarray = field(default_factory=_nothing)  # [sample, area], for the plan's centers
    mean_gap: float = 0.0
    largest_gap: float = 0.0
    timed_out: int = 0
    failures: tuple[Failure, ...] = ()  # the worst first
    failures_untested: int = 0
    # Sets dropped after the screening samples, with the loss that each added there on average.
    ruled_out: Mapping[SetLabel, float] = field(default_factory=dict)

    def with_outcomes(self, by_sample: Sequence[Sequence[Outcome]]) -> StressTest:
        return replace(
            self,
            loss=np.array([[outcome.loss for outcome in row] for row in by_sample]),
            need_met=np.array([[outcome.need_met for outcome in row] for row in by_sample]),
            guarantees_missed=np.array([[o.guarantees_missed for o in row] for row in by_sample]),
            by_area=np.array([row[0].by_area for row in by_sample]),
            mean_gap=float(np.mean([outcome.gap for row in by_sample for outcome in row])),
            largest_gap=max(outcome.gap for row in by_sample for outcome in row),
            timed_out=sum(outcome.timed_out for row in by_sample for outcome in row),
        )

    @property
    def tie(self) -> float:
        """Sets of centers whose losses are this close count as equal, and the rent decides."""
        if self.plan.scenario.network.is_tours:
            return max(_TIE, min(_TOURS_TIE, self.largest_gap))
        return _TIE

    def loss_added_by(self, failure: Failure) -> float:
        """For tours, 0 unless it is more than the search's own variation."""
        added = max(0.0, failure.loss - self.plan.loss)
        return added if added > loss_noise(self.plan) else 0.0

    @property
    def spread(self) -> dict[str, dict[str, float]]:
        """Loss and need met with the plan's centers. The worst tenth is that tenth's mean."""
        return {
            "loss": _spread(self.loss[:, 0], self.plan.loss, worse=1),
            "need_met": _spread(self.need_met[:, 0], need_met(self.plan), worse=-1),
        }

    @property
    def areas(self) -> pd.DataFrame:
        """The share met of each area in need, the most at risk first."""
        network = self.plan.scenario.network
        table = pd.DataFrame(
            {
                "area": network.areas,
                "planned": need_met_by_area(self.plan),
                "mean": self.by_area.mean(axis=0),
                "worst_tenth": _worst_tenth(self.by_area, worse=-1),
                "chance_of_nothing": (self.by_area < 1e-9).mean(axis=0),
            }
        )[network.need.any(axis=1)]
        table = table.round(9).sort_values(["worst_tenth", "mean"], kind="stable")
        return table.reset_index(drop=True)

    @property
    def center_sets(self) -> pd.DataFrame:
        network = self.plan.scenario.network
        table = pd.DataFrame(
            {
                "label": list(map(str, self.sets.values())),
                "centers": [[network.centers[at] for at in sorted(some)] for some in self.sets],
                "rent": [float(network.rent[sorted(some)].sum()) for some in self.sets],
                "mean_loss": self.loss.mean(axis=0),
                "worst_tenth_loss": _worst_tenth(self.loss, worse=1),
                "mean_need_met": self.need_met.mean(axis=0),
            }
        )
        for name, loss in (("on_average", "mean_loss"), ("in_worst_tenth", "worst_tenth_loss")):
            rivals = table[self._as_fair]
            as_good = rivals[rivals[loss] <= rivals[loss].min() * (1 + self.tie)]
            table[f"best_{name}"] = table.index == as_good["rent"].idxmin()
        return table

    @property
    def _as_fair(self) -> np.ndarray:
        """[set] With fewer vehicles, tours can cut the loss by giving up on far guarantees."""
        missed = self.guarantees_missed.mean(axis=0)
        return (missed <= missed[0] + LESS_FAIR) | (not self.plan.scenario.network.is_tours)

    def findings(self) -> list[str]:
        """The result in an official's words."""
        currency, loss, met = self.plan.scenario.currency, *self.spread.values()
        tested = tr("the plan's centers") if self.plan.open_centers else tr("the deliveries")
        samples = trn("{count} sample", "{count} samples", len(self.loss))
        shares = apart(*(met[name] for name in _TOLD), write=percent)
        losses = apart(*(loss[name] for name in _TOLD))
        found = [
            _against_the_plan(_NEED_MET, shares, samples=samples, tested=tested),
            _against_the_plan(_LOSS, losses, mean=f"{losses[0]} {currency}".strip()),
        ]
        if at_risk := list(self.areas.query("worst_tenth < 1")["area"][:3]):
            found.append(tr("Most at risk: {areas}.", areas=listed(at_risk)))
        if self.failures and self.loss_added_by(worst := self.failures[0]) > _TIE * self.plan.loss:
            planned, failed = apart(self.plan.loss, worst.loss)
            found.append(
                tr(
                    "The single failure that hurts most: {failure}. "
                    "The loss rises from {planned} to {failed}, and {share} of the need is met.",
                    failure=worst.clause,
                    planned=planned,
                    failed=f"{failed} {currency}".strip(),
                    share=percent(worst.need_met),
                )
            )
        elif self.failures and self.plan.scenario.network.is_tours:
            found.append(tr("No single center or road tested clearly raises the loss by failing."))
        elif self.failures:
            found.append(tr("No single center or road tested raises the loss by failing."))
        return found

    def advice(self, measure: str) -> tuple[pd.Series, str]:
        """The set that is best by `mean_loss` or `worst_tenth_loss`, and why."""
        table, currency = self.center_sets, self.plan.scenario.currency
        column = "best_on_average" if measure == "mean_loss" else "best_in_worst_tenth"
        own, best = table.iloc[0], table[table[column]].iloc[0]
        if len(table) == 1 and not self.ruled_out:
            return best, tr("No other set of centers is allowed.")
        if best.name == own.name:
            if self._as_fair.all():
                return best, tr("No other set tested does clearly better.")
            return best, tr(
                "No other set tested does clearly better and keeps the guarantees as well."
            )
        extra, gain = best["rent"] - own["rent"], own[measure] - best[measure]
        if extra > 0:
            rent = tr("for {amount} more rent", amount=money(extra, currency))
        elif extra < 0:
            rent = tr("for {amount} less rent", amount=money(-extra, currency))
        else:
            rent = tr("for the same rent")
        if gain <= self.tie * own[measure]:
            # Translators: {for_rent} is such as "for 200 less rent" or "for the same rent"
            return best, tr("As good as the plan's centers, {for_rent}.", for_rent=rent)
        return best, tr(
            "It cuts the loss by {amount} ({share}), {for_rent}.",
            amount=money(gain, currency),
            share=percent(gain / own[measure]),
            for_rent=rent,
        )

    def screening(self) -> str:
        """Which sets were ruled out early, if any."""
        if not self.ruled_out:
            return ""
        currency = self.plan.scenario.currency
        sets = trc("between the long parts of a list", "; ").join(
            tr(
                "{centers} (adds {amount} to the average loss)",
                centers=label,
                amount=money(loss, currency),
            )
            for label, loss in self.ruled_out.items()
        )
        return trn(
            "Ruled out after {count} sample: {sets}.",
            "Ruled out after {count} samples: {sets}.",
            SCREENING_SAMPLES,
            sets=sets,
        )

    def caveats(self) -> list[str]:
        found = [self._proof()]
        if self.tie > _TIE and len(self.sets) > 1:
            found.append(
                tr(
                    "The tours come from short searches that start from this plan, so "
                    "sets of centers within {share} of each other count as equal.",
                    share=percent(self.tie),
                )
            )
        if self.timed_out:
            found.append(
                trn(
                    "{count} plan reached the time limit, so a second run may differ.",
                    "{count} plans reached the time limit, so a second run may differ.",
                    self.timed_out,
                )
            )
        if self.failures_untested:
            found.append(
                trn(
                    "Single failures cover the {tested} centers and roads that carry the most; "
                    "{count} other was not tested.",
                    "Single failures cover the {tested} centers and roads that carry the most; "
                    "{count} others were not tested.",
                    self.failures_untested,
                    tested=number(len(self.failures)),
                )
            )
        return found

    def _proof(self) -> str:
        mean, largest = (percent(max(gap, 1e-5)) for gap in (self.mean_gap, self.largest_gap))
        if is_telling(self.largest_gap) and mean == largest:
            return tr("Each sample's loss is proven within {gap} of the least possible.", gap=mean)
        if is_telling(self.largest_gap):
            return tr(
                "The samples' losses are proven within {mean} of the least possible on average, "
                "and {largest} at most.",
                mean=mean,
                largest=largest,
            )
        if is_telling(self.mean_gap):
            return tr(
                "The samples' losses are proven within {mean} of the least possible on average. "
                "For at least one there is no proof of how close it is.",
                mean=mean,
            )
        return tr(
            "Each sample's loss is the least found, with no proof of how close it is to the best."
        )

    @speaking(ENGLISH)
    def to_dict(self) -> dict[str, Any]:
        """JSON values. It holds no timings, so the same seed gives the same content."""
        sets = self.center_sets
        return {
            "samples": len(self.loss),
            "seed": self.seed,
            "uncertainty": asdict(self.uncertainty),
            "open_centers": list(self.plan.open_centers),
            **self.spread,
            "areas": self.areas.to_dict("records"),
            "failures": [
                {"kind": failure.kind} | asdict(failure) | {"places": list(failure.places)}
                for failure in self.failures
            ],
            "failures_untested": self.failures_untested,
            "center_sets": sets.to_dict("records"),
            "ruled_out": [
                {"label": str(label), "added_mean_loss": loss}
                for label, loss in self.ruled_out.items()
            ],
            "runs": [
                {"loss": loss, "need_met": met}
                for loss, met in zip(
                    self.loss[:, 0].tolist(), self.need_met[:, 0].tolist(), strict=True
                )
            ],
            "mean_gap": self.mean_gap,
            "largest_gap": self.largest_gap,
            "timed_out": self.timed_out,
        }


def _against_the_plan(forms: Sequence[str], figures: Sequence[str], **values: str) -> str:
    mean, worst, planned = figures
    form = forms[2 if mean != worst else 1 if mean != planned else 0]
    return tr(form, **{"mean": mean, "worst": worst, "planned": planned} | values)


def _worst_tenth(values: np.ndarray, worse: int) -> np.ndarray:
    """The mean of the worst tenth of the samples; `worse` is 1 if more is worse, else -1."""
    return (
        worse * np.sort(worse * values, axis=0)[-math.ceil(len(values) / 10) :].mean(axis=0) + 0.0
    )


def _spread(values: np.ndarray, planned: float, worse: int) -> dict[str, float]:
    names = "min", "p10", "median", "p90", "max"
    marks = np.percentile(values, [0, 10, 50, 90, 100]).tolist()
    return {
        "planned": planned,
        "mean": float(values.mean()),
        "worst_tenth": float(_worst_tenth(values, worse)),
        **dict(zip(names, marks, strict=True)),
    }
