"""Benches, ports, jobs and images, with the drivers and simulators below them."""
