"""The Streamlit dashboard. `pages/` lays out what `views/` draws."""
