"""The one procedure for reading and writing a radio, and what it needs from a driver."""
