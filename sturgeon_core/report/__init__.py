"""Figures, tables, sentences and claims."""

import logging

# On a new machine matplotlib announces its font cache, which would land in a notebook's output.
logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
