"""Where values live in a memory, and learning that from examples. Nothing here knows a radio."""
