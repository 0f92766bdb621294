"""Equipment with no published protocol, which its maker's software programs."""
