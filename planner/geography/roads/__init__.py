"""Real roads from an OpenStreetMap extract.

`extract` reads a `RoadNetwork` by the rules of `profile`, and keeps it in this computer's store.
`snapping` puts places on it, `router` finds the fastest routes, and `measuring` writes them into
a scenario's distances. `measured` gives a scenario's routes to maps, closures and stress tests.
"""
