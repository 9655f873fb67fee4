"""The failures that users see as a message rather than a traceback."""


class TvpshrinkError(Exception):
    """A failure whose message names its cause and remedy. Commands exit with 1."""


class InputError(TvpshrinkError, ValueError):
    """A bad config, data file, result file or argument. Commands exit with 2."""


class SamplerError(TvpshrinkError):
    """A step of the sampler met a number that it cannot work with."""


class FitWarning(UserWarning):
    """A fit has not converged, fails a check of its model, or has a key without effect."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C or another signal stopped a run, whose work is saved. Commands exit with 1."""
