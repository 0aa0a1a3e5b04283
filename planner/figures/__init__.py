"""Folium maps and Plotly charts, as pure functions."""
