"""The assessment's chapter, for any river."""

from sturgeon_core.report.chapters.river_assessment._parts import show_models, show_zones

__all__ = ["show_models", "show_zones"]
