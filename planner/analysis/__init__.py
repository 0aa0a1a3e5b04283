"""Explanations, comparisons, sweeps and stress tests."""
