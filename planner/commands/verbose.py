"""`--verbose`: the solver's log on standard error. It is imported by the solver's worker."""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import Any


def with_log(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    logger, handler = logging.getLogger("planner.solver"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s.%(msecs)03d %(message)s", "%H:%M:%S"))
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        return function(*args, **kwargs)
    finally:
        logger.removeHandler(handler)
