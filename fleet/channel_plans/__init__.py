"""Channel plans, and the configurations that follow them."""
