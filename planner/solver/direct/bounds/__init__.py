"""Lower bounds: column generation, branch and price, Lagrangian relaxation and exact solves."""
