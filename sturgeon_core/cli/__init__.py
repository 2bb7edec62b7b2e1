"""The `sturgeon` command."""
