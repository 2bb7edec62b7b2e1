"""Stock assessment."""
