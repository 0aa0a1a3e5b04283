"""The solver for direct deliveries, the paper's model: each vehicle drives once, to one area."""
