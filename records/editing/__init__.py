"""A save changes only what its user changed, and only after showing what else that reaches."""
