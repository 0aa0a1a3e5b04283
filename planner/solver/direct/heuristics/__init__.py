"""Primal heuristics: greedy construction, kernel search and large neighbourhood search."""
