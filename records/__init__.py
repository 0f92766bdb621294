"""What every record shares: findings, checked changes, and the admin and REST bases."""

import fleetplug.old_paths  # noqa: F401
