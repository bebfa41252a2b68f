"""The commands `splitcut` and `splitcut-scip`, which hand this process over to the package's binary."""

import os
import sys
from pathlib import Path
from typing import NoReturn


def main() -> NoReturn:
    _run(*sys.argv[1:])


def scip() -> NoReturn:
    _run("scip", *sys.argv[1:])


def _run(*arguments: str) -> NoReturn:
    # The binary asks this Python for its PySCIPOpt, whether or not its environment is activated.
    environment = {"SPLITCUT_PYTHON": sys.executable, **os.environ}
    os.execve(Path(__file__).with_name("splitcut"), ["splitcut", *arguments], environment)


if __name__ == "__main__":
    main()
