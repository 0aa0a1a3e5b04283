"""The colours of every figure. Orange against blue is safe for colour-blind readers."""

from __future__ import annotations

from bisect import bisect_right

from planner.text.formatting import amount
from planner.text.language import marked, tr, trc

BLUE = "#1f78b8"
ORANGE = "#d55e00"
GREEN = "#009e73"
GREY = "#8593a1"
RESERVE = "#22303c"
CENTER = "#6a3d9a"
INBOUND = "#8e6bb8"
OUTBOUND = "#3f7f86"
# Neighbours in this list differ most. Picking a tour tells apart those that share a colour.
TOURS = (
    "#d55e00", "#009e73", "#b8489a", "#b38600", "#1aa3d1",
    "#7a5bd6", "#6b8e23", "#e0475b", "#96603a", "#5f7f95",
)  # fmt: skip

NOTHING = "#9c0f2e"
SHARE_BANDS = (
    (marked("Nothing"), NOTHING),
    (marked("<25%"), "#e2602f"),
    (marked("<50%"), "#f7a65f"),
    (marked("<75%"), "#fbdc8b"),
    (marked("<100%"), "#9ccbe6"),
    (marked("All"), "#2468ae"),
)
_BAND_ENDS = (0.25, 0.5, 0.75, 1.0)


def share_band(share_met: float) -> int:
    """A position in `SHARE_BANDS`."""
    return 0 if share_met <= 0 else 1 + bisect_right((*_BAND_ENDS[:-1], 1 - 1e-9), share_met)


def share_colour(share_met: float) -> str:
    return SHARE_BANDS[share_band(share_met)][1]


def share_bands() -> list[tuple[str, str]]:
    """`SHARE_BANDS` in the reader's language."""
    return [(tr(label), colour) for label, colour in SHARE_BANDS]


def cover_bands(full_days: float) -> list[tuple[str, str]]:
    """`SHARE_BANDS` in days of cover."""
    below = (f"<{amount(end * full_days)}" for end in _BAND_ENDS)
    labels = trc("days of cover", "None"), *below, f"{amount(full_days)}+"
    return [(label, colour) for label, (_, colour) in zip(labels, SHARE_BANDS, strict=True)]
