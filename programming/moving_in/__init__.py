"""Taking on radios that someone else programmed, one by one or by the folder."""
