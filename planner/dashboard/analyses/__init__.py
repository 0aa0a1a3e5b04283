"""The widgets of the Reasons, What-if, Compare and Stress test pages."""
