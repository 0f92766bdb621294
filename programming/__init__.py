"""Benches, ports, jobs and images, with the drivers and simulators below them."""

import fleetplug.old_paths  # noqa: F401
