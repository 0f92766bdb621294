"""The AnyTone AT-D878UV and AT-D878UVII. docs/dmr.md says where the facts are from."""
