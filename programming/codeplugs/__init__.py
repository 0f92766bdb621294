"""What DMR radios have in common: tables of channels, zones, contacts and lists, by number.

A family reads its memory into `tables.Tables`, has `building.build` make the tables that a
personality needs, and writes back those records that differ.
"""
