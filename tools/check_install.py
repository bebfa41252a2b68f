"""Installs the last commit by each route that users take, cleanly and under TMPDIR, and runs the main job."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
LIMIT = ("--work-limit", "0.5")

# What says where the toolchain, the registries and a compiler cache are. Nothing else reaches a build.
KEPT = ("HOME", "TMPDIR", "CARGO_HOME", "CARGO_BUILD_JOBS", "SSL_CERT_FILE", "SSL_CERT_DIR", "REQUESTS_CA_BUNDLE")
KEPT_PREFIXES = ("RUSTUP_", "PIP_", "CCACHE_", "CARGO_HTTP_", "CARGO_NET_", "CARGO_REGISTRIES_")
KEPT_SUFFIXES = ("_COMPILER_LAUNCHER", "_PROXY", "_proxy")

PYTHON_JOB = """
import highspy, pyscipopt, splitcut

highs = highspy.Highs()
highs.silent()
highs.readModel("model.mps")
rows = highs.getNumRow()
result = splitcut.strengthen(highs, work_limit=0.5)
assert highs.getNumRow() == rows + result.cuts > rows, result

model = pyscipopt.Model()
model.hideOutput()
model.readProblem("model.mps")
splitcut.include(model, work_limit=0.5)
model.setParam("limits/nodes", 1)
model.optimize()
assert splitcut.report(model).cuts_applied > 0
"""


class Failure(Exception):
    pass


@dataclass
class Site:
    """One route's folder, with a clone of the repository, a virtual environment that is not activated, and no more."""

    folder: Path
    environment: dict[str, str]

    @property
    def clone(self) -> Path:
        return self.folder / "clone"

    @property
    def bin(self) -> Path:
        return self.folder / "venv/bin"

    def run(self, *command: str | Path, **more: str) -> str:
        print("+", *(word for word in command if word != PYTHON_JOB), flush=True)
        done = subprocess.run(command, cwd=self.folder, env=self.environment | more, stdout=subprocess.PIPE, text=True)
        if done.returncode != 0:
            print(done.stdout)
            raise Failure(f"{command[0]} {command[1]} ended with status {done.returncode}")
        return done.stdout

    def pip_install(self, *arguments: str | Path) -> None:
        self.run(self.bin / "python", "-m", "pip", "install", "--disable-pip-version-check", *arguments)

    def cargo_install(self, *source: str | Path) -> Path:
        """Unlike pip, cargo needs cmake and libclang to be there, and its user brings PySCIPOpt."""
        self.pip_install(*(f"--requirement={self.clone}/tools/requirements-{part}.txt" for part in ("build", "demo")))
        self.environment["PATH"] = f"{self.bin}{os.pathsep}{self.environment['PATH']}"
        [libclang] = self.folder.glob("venv/lib/*/site-packages/clang/native")
        headers = self.run("cc", "-print-file-name=include").strip()
        tools = {"LIBCLANG_PATH": str(libclang), "BINDGEN_EXTRA_CLANG_ARGS": f"-I{headers}"} | self.environment
        self.run("cargo", "install", "--locked", "--root", self.folder / "cargo", *source, **tools)
        return self.folder / "cargo/bin/splitcut"


def wheel(site: Site) -> Path:
    """`build` makes the source archive first, and the wheel from that."""
    site.pip_install("build")
    site.run(site.bin / "python", "-m", "build", "--outdir", "dist", site.clone)
    [file] = site.folder.glob("dist/*.whl")
    site.pip_install(f"{file}[scip,highs]")
    return site.bin / "splitcut"


def pip_git(site: Site) -> Path:
    site.pip_install(f"git+{site.clone.as_uri()}", "pyscipopt", "highspy")
    return site.bin / "splitcut"


def cargo_git(site: Site) -> Path:
    return site.cargo_install("--git", site.clone.as_uri())


def crate(site: Site) -> Path:
    manifest = site.clone / "Cargo.toml"
    site.run("cargo", "package", "--locked", "--no-verify", "--manifest-path", manifest, "--target-dir", "packed")
    [file] = site.folder.glob("packed/package/*.crate")
    site.run("tar", "-xzf", file)
    return site.cargo_install("--path", site.folder / file.stem)


ROUTES: dict[str, Callable[[Site], Path]] = {"wheel": wheel, "pip-git": pip_git, "cargo-git": cargo_git, "crate": crate}


def main_job(site: Site, splitcut: Path) -> str:
    def ask(*arguments: str) -> Any:
        return json.loads(site.run(splitcut, *arguments, "--json"))

    site.run(splitcut, "strengthen", "model.lp", "--work-limit", "0", "--output", "model.mps")
    strong = ask("strengthen", "model.lp", "--certificate", "proof.json", *LIMIT)
    if strong["cuts"] == 0 or not ask("verify", "model.lp", "proof.json")["valid"]:
        raise Failure("strengthen gave no proved cut")
    solve = ("solve", "model.lp", "--root-only", "--quiet", *LIMIT)
    cuts = {host: ask(*solve, "--host", host)["cuts_found"] for host in ("scip", "highs")}
    if 0 in cuts.values():
        raise Failure(f"a host got no cuts: {cuts}")
    if not site.run(splitcut.with_name("splitcut-scip"), "--version").startswith("SCIP version"):
        raise Failure("splitcut-scip does not stand in for scip")
    if splitcut.parent == site.bin:
        site.run(site.bin / "python", "-c", PYTHON_JOB)
    return f"{strong['cuts']} cuts verified, {cuts['scip']} in SCIP, {cuts['highs']} in HiGHS"


def clean_environment(folder: Path, reused: Path | None) -> dict[str, str]:
    def is_kept(name: str) -> bool:
        is_part_of_reused = reused is not None and name in ("LIBCLANG_PATH", "BINDGEN_EXTRA_CLANG_ARGS")
        return name in KEPT or name.startswith(KEPT_PREFIXES) or name.endswith(KEPT_SUFFIXES) or is_part_of_reused

    cargo = shutil.which("cargo") or sys.exit("error: cargo was not found")
    return {
        # So that ccache takes the routes' builds for the same, though their folders differ.
        "CCACHE_BASEDIR": str(folder),
        **{name: value for name, value in os.environ.items() if is_kept(name)},
        "PATH": os.pathsep.join([str(Path(cargo).parent), "/usr/local/bin", "/usr/bin", "/bin"]),
        "CARGO_TARGET_DIR": str(reused or folder / "target"),
    }


def check(route: str, reused: Path | None) -> str:
    with tempfile.TemporaryDirectory(prefix="splitcut-install-") as name:
        folder = Path(name).resolve()
        site = Site(folder, clean_environment(folder, reused))
        site.run("git", "clone", "--quiet", ROOT, site.clone)
        site.run(sys.executable, site.clone / "tools/make_venv.py", site.bin.parent)
        shutil.copy(site.clone / "examples/plant.lp", folder / "model.lp")
        splitcut = ROUTES[route](site)
        # What was installed must need neither.
        for leftover in (site.clone, folder / "target"):
            shutil.rmtree(leftover, ignore_errors=True)
        return main_job(site, splitcut)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("routes", nargs="*", metavar="ROUTE", help=f"any of {', '.join(ROUTES)} (default: all)")
    parser.add_argument(
        "--reuse",
        type=lambda text: Path(text).resolve(),
        metavar="TARGET",
        help="build in a copy of a cargo target folder, with the caller's libclang: quick, but no longer clean",
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.routes) - set(ROUTES):
        parser.error(f"unknown route {unknown.pop()}")
    lines, status = [], 0
    for route in arguments.routes or ROUTES:
        started = time.monotonic()
        try:
            verdict = f"ok: {check(route, arguments.reuse)}"
        except (Failure, OSError) as error:
            verdict, status = f"FAILED: {error}", 1
        lines.append(f"{route:<10} {time.monotonic() - started:5.0f} s  {verdict}")
        print(lines[-1], flush=True)
    print("", *lines, sep="\n")
    return status


if __name__ == "__main__":
    sys.exit(main())
