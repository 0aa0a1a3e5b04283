"""The dashboard. Start it with `ppe-planner` or `streamlit run app.py`."""

from planner import preflight

preflight.require()  # before any library that cannot load on this computer

from functools import partial

import streamlit as st
from starlette.middleware import Middleware
from starlette.routing import Route

from planner.dashboard import entry
from planner.dashboard.server import gate, secrets_file, startup, streamlit_internals
from planner.dashboard.state import solving

# This file is loaded once to build the server, then run as a script for each view.
if __name__ == "__main__":
    entry.navigation().run()
else:
    streamlit_internals.read_secrets_with(secrets_file.read)
    app = st.App(
        __file__,
        lifespan=partial(startup.lifespan, warm_up=solving.warm_up),
        routes=[Route("/plan", startup.to_landing_page)],
        middleware=[Middleware(gate.Gate)],
    )
