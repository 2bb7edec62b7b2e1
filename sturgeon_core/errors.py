"""The two failures that callers are expected to handle."""


class InputError(ValueError):
    """A file or parameter is wrong. Each problem names the place and the remedy."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = list(problems)


class NotEstimableError(ValueError):
    """The data are well formed, but cannot support the estimate asked for."""
