"""Timings against plain baselines, and the long validation studies."""
