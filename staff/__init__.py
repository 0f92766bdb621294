"""Users, their roles and their REST tokens."""
