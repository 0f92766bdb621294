"""A record's page, which shows it and all that hangs on it; the search; and what is printed."""
