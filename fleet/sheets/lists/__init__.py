"""The channel lists of other programs and of hand-made sheets. formats.toml has their words."""
