"""Adding and moving many radios at once."""
