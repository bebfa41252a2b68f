"""Our table of SCIP's functions and constants, as assertions that a compiler checks against SCIP's headers."""

import re
import subprocess

import pytest
from conda import SOLVERS, each_conda_scip, needs_conda
from installed import ROOT

API = (ROOT / "src/host/scip/api.rs").read_text()
CONSTANTS = (ROOT / "src/host/scip/constants.rs").read_text()

PRELUDE = """
#include <cstdio>
#include <scip/scip.h>
#include <scip/scipdefplugins.h>
#include <scip/syncstore.h>
#include <same_abi.hpp>
using c_void = void; using c_char = char; using c_int = int; using i64 = long long; using u64 = uint64_t;
using f64 = double; using Bool = unsigned; using Code = int; using Text = char *;
"""
STRUCTS = {
    "Scip": "SCIP *",
    "Node": "SCIP_NODE",
    "Heuristic": "SCIP_HEUR",
    "Sepa": "SCIP_SEPA",
    "EventHandler": "SCIP_EVENTHDLR",
    "Param": "SCIP_PARAM",
    "Var": "SCIP_VAR",
    "Column": "SCIP_COL",
    "Row": "SCIP_ROW",
    "Cons": "SCIP_CONS",
    "ConsHandler": "SCIP_CONSHDLR",
    "Solution": "SCIP_SOL",
    "SyncStore": "SCIP_SYNCSTORE",
    "MessageHandler": "SCIP_MESSAGEHDLR",
    "libc::FILE": "FILE",
}


def in_c(rust):
    """A type that is no function."""
    rust = re.sub(r"Option<(.*)>", r"\1", rust.strip())
    name, stars = re.subn(r"\*(mut|const) ", "", rust)
    callback = re.search(rf'type {name} = unsafe extern "C" (fn.*);', API) if name.isalpha() else None
    return (f"std::add_pointer_t<{function_in_c(callback[1])}>" if callback else STRUCTS.get(name, name)) + "*" * stars


def function_in_c(rust):
    arguments, result = re.fullmatch(r"fn\((.*)\)(?: -> (.*))?", rust).groups()
    return f"{in_c(result or 'void')}({', '.join(map(in_c, arguments.split(',')))})"


def assertions(major, api=API, constants=CONSTANTS):
    table = api.split("\nfunctions! {")[1].split("\n}")[0]
    functions = re.findall(r"^    (\w+): (fn.*);", table, flags=re.MULTILINE)
    assert len(functions) == table.count(": fn") > 100
    for name, kind in functions:
        yield f'static_assert(same_abi<{function_in_c(kind)}, decltype(SCIP{name})>, "SCIP{name}");'
    values = re.findall(r"const (\w+): (?:c_int|ByVersion<\w+>) = \[?(.*?)\]?;", constants)
    assert len(values) == constants.count("const ") - 1, "only the names of the statuses are no constant of SCIP's"
    for name, both in values:
        value = both.replace("_", "").split(", ")[0 if major == "9" else -1]
        yield f'static_assert(SCIP_{name} == {value}, "SCIP_{name}");'


def complaints(environment, lines):
    compiler = ["c++", "-std=c++17", "-fsyntax-only", "-w", f"-isystem{environment}/include", f"-I{ROOT}/tests/c"]
    source = PRELUDE + "\n".join(lines)
    return subprocess.run([*compiler, "-xc++", "-"], input=source, capture_output=True, text=True, check=False).stderr


@each_conda_scip
def test_each_function_and_constant_is_as_in_the_headers(version, environment):
    assert complaints(environment, assertions(version.split(".")[0])) == ""


@needs_conda
@pytest.mark.parametrize("wrong", ["fn(Scip) -> c_int", "fn(*mut Var) -> i64", "fn(Scip, c_int) -> i64"])
def test_a_wrong_signature_or_value_would_be_noticed(wrong):
    api = API.replace("getNLPs: fn(Scip) -> i64", f"getNLPs: {wrong}")
    text = complaints(SOLVERS, assertions("10", api, CONSTANTS.replace("CUTOFF: c_int = 7", "CUTOFF: c_int = 6")))
    assert "SCIP_CUTOFF" in text and ("SCIPgetNLPs" in text or "mismatched argument pack" in text)
