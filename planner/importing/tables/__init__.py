"""Sheets to the scenario's tables: layouts, columns and rows."""
