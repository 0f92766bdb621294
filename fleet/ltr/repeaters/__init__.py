"""A site's repeaters as equipment. They are here because they depend on its talk groups."""
