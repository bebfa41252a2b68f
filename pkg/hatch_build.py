"""Builds the library and the binary with cargo, and puts both into the Python package, with their parts' licences."""

import importlib.metadata
import json
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PRODUCTS = ("libsplitcut.so", "splitcut")

LICENCE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)


class CargoHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        products, crates = build(Path(self.root))
        for product in products:
            if version == "editable":
                link = Path(self.root, "python/splitcut", product.name)
                link.unlink(missing_ok=True)
                link.symlink_to(product)
            else:
                build_data["force_include"][str(product)] = f"splitcut/{product.name}"
        for crate in crates:
            for file in licences(crate):
                build_data["extra_metadata"][str(file)] = f"licenses/{file.relative_to(crate.parent)}"
        # ctypes ties the wheel to a platform, but to no version of Python.
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["pure_python"] = False


def build(root: Path) -> tuple[list[Path], list[Path]]:
    """The products, wherever cargo's configuration puts them, and the folders of the crates that went into them."""
    cargo = shutil.which("cargo") or shutil.which("cargo", path=Path.home() / ".cargo/bin")
    if cargo is None:
        raise RuntimeError("building splitcut needs Rust 1.88 or later, but cargo was not found: see https://rustup.rs")
    command = [cargo, "build", "--release", "--locked", "--message-format=json-render-diagnostics"]
    output = subprocess.run(command, cwd=root, env=environment(root), stdout=subprocess.PIPE, check=True).stdout
    messages = [json.loads(line) for line in output.splitlines() if line.startswith(b"{")]
    files = {Path(file).name: Path(file) for message in messages for file in message.get("filenames", [])}
    crates = {Path(message["manifest_path"]).parent.resolve() for message in messages if "manifest_path" in message}
    return [files[name] for name in PRODUCTS], sorted(crates - {root.resolve()})


def licences(crate: Path) -> list[Path]:
    """Also those of the code that it bundles, as highs-sys does HiGHS."""
    return sorted(file for file in crate.rglob("*") if LICENCE.search(file.name) and file.is_file())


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
