"""The Django project: settings, URLs, the dashboard and the command line."""

import fleetplug.old_paths  # noqa: F401
