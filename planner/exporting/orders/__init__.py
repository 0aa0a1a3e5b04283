"""The sheets that people work from: dispatch orders for trips and tours, and receiving lists."""
