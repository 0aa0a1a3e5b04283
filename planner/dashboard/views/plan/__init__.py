"""The Plan page's status, notices and what-if controls."""
