"""The minimum viable population."""
