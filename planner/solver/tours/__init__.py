"""The solver for tours: vehicles make several stops, reload, and hand goods over at centers."""
