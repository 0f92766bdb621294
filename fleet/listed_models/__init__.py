"""The models that a dealer adds: their rule, their form and their routes."""
