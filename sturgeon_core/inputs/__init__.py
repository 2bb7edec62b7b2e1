"""Files and river parameters in, checked values out."""
