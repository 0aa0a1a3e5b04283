"""Run one of the dashboard's own scripts in the browser."""

from __future__ import annotations

import json
from pathlib import Path

import streamlit as st


def run_script(path: Path, **constants: object) -> None:
    """The script sees each of `constants` under its name."""
    given = "".join(f"const {name} = {json.dumps(value)};" for name, value in constants.items())
    code = given.replace("<", "\\u003c") + path.read_text("utf-8")
    # page.css hides the container.
    with st.container(key=f"script-{path.stem}"):
        st.html(f"<script>{{{code}}}</script>", unsafe_allow_javascript=True)
