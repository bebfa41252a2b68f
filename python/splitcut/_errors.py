"""The exceptions."""


class Error(Exception):
    """Any failure of splitcut's."""


class InputError(Error, ValueError):
    """A bad model or option, or a call at the wrong time."""


class FileError(Error, OSError):
    """A file that cannot be read or written, or that holds no linear model."""
