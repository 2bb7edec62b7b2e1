"""The assessment's chapter, for any river."""
