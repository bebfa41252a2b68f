"""Builds the library and the binary with cargo, and puts both into the Python package, with their parts' licences."""

import importlib.metadata
import json
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PRODUCTS = ("libsplitcut.so", "splitcut")


class CargoHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        products, messages = build(Path(self.root))
        for product in products:
            if version == "editable":
                link = Path(self.root, "python/splitcut", product.name)
                link.unlink(missing_ok=True)
                link.symlink_to(product)
            else:
                build_data["force_include"][str(product)] = f"splitcut/{product.name}"
        self.licences = tempfile.TemporaryDirectory()
        script = Path(self.root, "pkg/licences.py")
        subprocess.run([sys.executable, script, self.licences.name], input=messages, check=True)
        build_data["extra_metadata"][self.licences.name] = "licenses"
        # ctypes ties the wheel to a platform, but to no version of Python.
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["pure_python"] = False

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.licences.cleanup()


def build(root: Path) -> tuple[list[Path], bytes]:
    """The products, wherever cargo's configuration puts them, and cargo's messages."""
    cargo = shutil.which("cargo") or shutil.which("cargo", path=Path.home() / ".cargo/bin")
    if cargo is None:
        raise RuntimeError("building splitcut needs Rust 1.88 or later, but cargo was not found: see https://rustup.rs")
    command = [cargo, "build", "--release", "--locked", "--message-format=json-render-diagnostics"]
    output = subprocess.run(command, cwd=root, env=environment(root), stdout=subprocess.PIPE, check=True).stdout
    messages = [json.loads(line) for line in output.splitlines() if line.startswith(b"{")]
    files = {Path(file).name: Path(file) for message in messages for file in message.get("filenames", [])}
    return [files[name] for name in PRODUCTS], output


def environment(root: Path) -> dict[str, str]:
    """The caller's, with the cmake and the libclang that pip installed for this build."""
    cmake = importlib.metadata.distribution("cmake").locate_file("cmake/data/bin")
    libclang = importlib.metadata.distribution("libclang").locate_file("clang/native")
    # PyPI's libclang does not know where the compiler keeps stddef.h.
    compiler = shlex.split(os.environ.get("CC") or "cc")
    headers = subprocess.check_output([*compiler, "-print-file-name=include"], text=True).strip()
    defaults = {
        "LIBCLANG_PATH": str(libclang),
        "BINDGEN_EXTRA_CLANG_ARGS": f"-I{headers}",
        "CMAKE_TOOLCHAIN_FILE": str(root / "tools/unity-build.cmake"),
    }
    return defaults | dict(os.environ) | {"PATH": f"{cmake}{os.pathsep}{os.environ.get('PATH', os.defpath)}"}
