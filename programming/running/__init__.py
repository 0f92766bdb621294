"""Jobs: their tasks' states, and the workers that run them."""
