"""The ID index, free IDs, and who hears whom."""
