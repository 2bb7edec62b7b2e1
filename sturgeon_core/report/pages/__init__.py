"""The parts of the book's pages that are written from the code or from the executed studies."""
