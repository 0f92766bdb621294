"""Spreadsheets, as people save them: CSV and XLSX."""
