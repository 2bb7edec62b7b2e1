"""Status and hatchery projection."""
