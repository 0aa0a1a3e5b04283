"""Lexicographic goal programming: which method runs when, and the solutions that they share."""
