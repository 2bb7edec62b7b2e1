"""White sturgeon population dynamics: the library under the book."""

__version__ = "0.2.0"
