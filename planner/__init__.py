"""PPE Planner."""
