"""The dashboard. Start it with `ppe-planner` or `streamlit run app.py`."""

import streamlit as st
from starlette.middleware import Middleware
from starlette.routing import Route

from planner.dashboard import entry
from planner.dashboard.server import gate, startup

# Streamlit imports this file once to build the server, then runs it as a script for each view.
if __name__ == "__main__":
    entry.navigation().run()
else:
    app = st.App(
        __file__,
        lifespan=startup.lifespan,
        routes=[Route("/plan", startup.to_landing_page)],
        middleware=[Middleware(gate.Gate)],
    )
