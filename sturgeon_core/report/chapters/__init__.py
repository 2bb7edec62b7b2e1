"""Figures, tables and sentences for any river: `field` shows the data, `model` the rest."""
