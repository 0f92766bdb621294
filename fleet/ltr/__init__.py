"""LTR trunking, as SEA's 220 MHz radios and repeaters use it."""
