"""The Baofeng DM-32UV. docs/dmr.md says what is known of it, and what is assumed."""
