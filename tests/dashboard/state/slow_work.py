"""Jobs that a test steers through files, so that nothing depends on timing."""

import os
import time
from pathlib import Path


def draft_then_finish(gate, on_update, scenario=None):
    on_update("draft")
    while not Path(gate).exists():
        time.sleep(0.01)
    if Path(gate).name == "crash":
        os._exit(1)
    return "final"
