"""The Scenario page's widgets, and the changes that they make to the tables."""
