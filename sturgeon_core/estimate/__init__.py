"""Field data in, parameters out."""
