"""The colours of every figure. Orange against blue is safe for colour-blind readers."""

from __future__ import annotations

from bisect import bisect_right

BLUE = "#1f78b8"
ORANGE = "#d55e00"
GREY = "#8593a1"
RESERVE = "#22303c"
CENTER = "#6a3d9a"
INBOUND = "#8e6bb8"
OUTBOUND = "#3f7f86"

SHARE_BANDS = (
    ("Nothing", "#9c0f2e"),
    ("<25%", "#e2602f"),
    ("<50%", "#f7a65f"),
    ("<75%", "#fbdc8b"),
    ("<100%", "#9ccbe6"),
    ("All", "#2468ae"),
)


def share_colour(share_met: float) -> str:
    band = 0 if share_met <= 0 else 1 + bisect_right((0.25, 0.5, 0.75, 1 - 1e-9), share_met)
    return SHARE_BANDS[band][1]
