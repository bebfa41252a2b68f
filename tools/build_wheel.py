"""Builds the manylinux wheel. auditwheel checks it, and tags it with the oldest glibc that it can run on."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def environment(toolchain: Path) -> dict[str, str]:
    """For the compilers of a conda environment, which come with the headers and stubs of an old glibc."""
    host = subprocess.check_output(["rustc", "--print", "host-tuple"], text=True).strip()
    return {
        "CC": str(toolchain / "bin/gcc"),
        "CXX": str(toolchain / "bin/g++"),
        f"CARGO_TARGET_{host.upper().replace('-', '_')}_LINKER": str(toolchain / "bin/gcc"),
        "CARGO_TARGET_DIR": str(Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"), "wheel")),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--toolchain", type=Path, help="a conda environment with gxx (default: the system's compilers)")
    parser.add_argument("--out", type=Path, default=ROOT / "dist")
    arguments = parser.parse_args()
    variables = dict(os.environ) | (environment(arguments.toolchain.resolve()) if arguments.toolchain else {})

    def run(*command: str | Path) -> None:
        if subprocess.run(command, cwd=ROOT, env=variables, check=False).returncode != 0:
            sys.exit(f"error: {command[0]} failed")

    arguments.out.mkdir(parents=True, exist_ok=True)
    # Beside its destination, so that the wheel gets there whole or not at all.
    with tempfile.TemporaryDirectory(dir=arguments.out.resolve()) as name:
        plain, unpacked = Path(name, "plain"), Path(name, "unpacked")
        run("hatchling", "build", "--target", "wheel", "--directory", plain)
        # Conda's compiler leaves its own folder in them as a search path.
        run("wheel", "unpack", "--dest", unpacked, *plain.iterdir())
        run("patchelf", "--remove-rpath", *unpacked.glob("*/splitcut/*splitcut*"))
        run("wheel", "pack", "--dest-dir", plain, *unpacked.iterdir())
        run("auditwheel", "repair", "--strip", "--wheel-dir", name, *plain.iterdir())
        [wheel] = Path(name).glob("*.whl")
        print(wheel.replace(arguments.out / wheel.name))


if __name__ == "__main__":
    main()
