"""Bytes to sheets: folders, zips, CSV files and workbooks."""
