"""The mixed-integer model: its data, objective, constraints and cutting planes."""
