"""The two-habitat model."""
