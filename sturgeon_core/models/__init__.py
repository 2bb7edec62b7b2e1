"""Parameters in, populations out."""
