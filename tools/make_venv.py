"""Makes a virtual environment with pip in it, also where the distribution has taken `ensurepip` out of Python."""

import importlib.util
import shutil
import subprocess
import sys
import venv
from pathlib import Path


def main(folder: Path) -> None:
    has_ensurepip = importlib.util.find_spec("ensurepip") is not None
    if not has_ensurepip and importlib.util.find_spec("pip") is None:
        sys.exit("error: this Python has neither ensurepip nor pip; install one (Debian: python3-venv), or set PYTHON")
    try:
        venv.create(folder, with_pip=has_ensurepip, symlinks=True)
        if not has_ensurepip:
            python = str(folder / "bin" / "python")
            subprocess.run([sys.executable, "-m", "pip", "--python", python, "install", "--quiet", "pip"], check=True)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise


if __name__ == "__main__":
    main(Path(sys.argv[1]))
