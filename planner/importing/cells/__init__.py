"""One cell to one value, in the units of the scenario."""
