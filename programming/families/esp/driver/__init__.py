"""SEA ESP radios, in three layers: the line, the layout, and the driver that joins them."""
