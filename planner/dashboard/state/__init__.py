"""What a visitor has open, and the solves that run for them."""
