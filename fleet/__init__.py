"""Customers, their talk groups, configurations and radios, and what each radio should hold."""

import fleetplug.old_paths  # noqa: F401
