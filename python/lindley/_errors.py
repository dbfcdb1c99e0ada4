"""What the package raises and warns of."""


class Error(ValueError):
    """Anything that lindley refuses or cannot do. Its text is the command's message."""


class InputError(Error):
    """A file or a frame cannot be read, or does not hold what it should."""


class UsageError(Error):
    """A setting is impossible, or contradicts another."""


class NoSolutionError(Error):
    """The question is sound but has no answer, as for a model with no steady state."""


class LindleyWarning(UserWarning):
    """Something that did not stop the work, but that its reader should know."""
