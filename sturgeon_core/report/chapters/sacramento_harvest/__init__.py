"""Harvest and population growth."""
