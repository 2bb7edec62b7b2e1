"""The model's processes, a file each. A part declares its parameters, and returns an array."""
