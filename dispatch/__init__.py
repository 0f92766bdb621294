"""A status board for the Pyramid 2016 modem, in place of its DOS console."""
