"""The radio's frames and its memory. It needs no Django, and shares nothing with the simulator."""
