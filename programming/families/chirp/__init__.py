"""Other makers' radios, through the clone-mode drivers of an installed CHIRP."""
