"""Run one of the dashboard's own scripts in the browser."""

from __future__ import annotations

from pathlib import Path

import streamlit as st


def run_script(path: Path) -> None:
    # page.css hides the container.
    with st.container(key=f"script-{path.stem}"):
        st.html(f"<script>{path.read_text('utf-8')}</script>", unsafe_allow_javascript=True)
