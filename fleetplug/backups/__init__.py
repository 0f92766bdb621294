"""Backups of everything: the file, and the one that `serve` makes each day."""
