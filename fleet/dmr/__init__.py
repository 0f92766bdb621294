"""DMR: digital channels beside analog ones, with talk groups and unit IDs."""
