"""The fleet file: every record, as YAML or JSON."""
