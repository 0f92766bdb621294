"""Measurements, which are not tests. docs/benchmarks.md has the figures."""
