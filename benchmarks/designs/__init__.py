"""Simulated data with a known truth, for measuring coverage."""
