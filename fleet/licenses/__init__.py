"""Which frequencies a customer may transmit on. Citations are of 47 CFR."""
