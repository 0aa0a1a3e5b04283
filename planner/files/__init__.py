"""Reading what people bring, writing what they take away, and the scenario library."""
