"""Images of a radio's memory: their segments, their files, and comparing two."""
