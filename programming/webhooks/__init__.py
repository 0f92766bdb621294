"""News for the shop's other systems. docs/api.md describes the events."""
