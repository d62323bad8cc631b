"""The one exception that abcplay raises on purpose."""


class AbcplayError(Exception):
    """A file, tune, option or output cannot be used. The message names the cause."""
