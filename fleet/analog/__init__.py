"""Conventional analog FM."""
