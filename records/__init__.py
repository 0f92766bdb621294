"""What every record shares: findings, checked changes, and the admin and REST bases."""
