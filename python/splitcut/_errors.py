"""The exceptions."""


class Error(Exception):
    """Any failure of splitcut's."""


class InputError(Error, ValueError):
    """A bad model or option, or a call at the wrong time."""


class FileError(Error, OSError):
    """A file that cannot be read or written, or that holds no linear model."""


class KeptError(FileError):
    """A file was kept, since it holds cuts and the result has none."""


def unsupported(model: object, expected: str) -> TypeError:
    kind = type(model)
    name = kind.__qualname__ if kind.__module__ == "builtins" else f"{kind.__module__}.{kind.__qualname__}"
    return TypeError(
        f"expected {expected}, not {name}. Splitcut's docs/modelling.md shows what to pass for each modelling tool"
    )
