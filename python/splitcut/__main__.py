"""The `splitcut` command, which hands this process over to the package's binary."""

import os
import sys
from pathlib import Path
from typing import NoReturn


def main() -> NoReturn:
    # The binary asks this Python for its PySCIPOpt, whether or not its environment is activated.
    environment = {"SPLITCUT_PYTHON": sys.executable, **os.environ}
    os.execve(Path(__file__).with_name("splitcut"), ["splitcut", *sys.argv[1:]], environment)


if __name__ == "__main__":
    main()
