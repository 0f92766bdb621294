"""SEA's ESP radios: their driver, simulator, layouts, cloning and remote console."""
