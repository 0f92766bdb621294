"""Saves that wait for a date. docs/records.md says how a dealer uses them."""
