"""`ppe-planner` alone: the dashboard."""

from __future__ import annotations

import argparse

from planner.dashboard.server import launch


def run(arguments: argparse.Namespace) -> int:
    return launch.run(arguments.host, arguments.port)
