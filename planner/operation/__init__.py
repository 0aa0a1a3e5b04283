"""Carrying a plan out: what became of its deliveries, and the next round that follows from it."""
