"""The dealer's community repeaters, which customers share by tone."""
