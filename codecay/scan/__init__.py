"""Many points of one configuration: which they are, who solves them, and where they are kept."""
