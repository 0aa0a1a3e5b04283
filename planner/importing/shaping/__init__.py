"""Make one of a scenario's tables from a ledger, a batch list or a census table.

A `Shape` holds the choices, and `proposal` makes them from what a `Source` holds. `importer` then
runs the steps: `selection`, `goods`, `rows`, `joining`, `gathering` and `merging`. `report` says
what came of it, and `storing` writes it into a folder or a workbook.
"""
