"""The grid in which a configuration's modes, or a plan's channels, are edited."""
