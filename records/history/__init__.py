"""History as a dealer sees it: one entry for each save, which can be reverted."""
