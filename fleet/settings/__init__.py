"""The settings of radios that CHIRP programs, keyed by CHIRP's own names."""
