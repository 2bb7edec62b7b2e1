"""The assessed river's future: a forecast, options side by side, and what would meet a target."""
