"""The dashboard's own styles, scripts and images."""

from pathlib import Path

STATIC = Path(__file__).parent
