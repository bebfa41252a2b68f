"""What splitcut reads and writes, judged by the readers of SCIP and HiGHS."""

import csv
import json
import os
import random
import subprocess
from pathlib import Path

import highspy
import pyscipopt
import pytest
from workbench import result_of

ROOT = Path(__file__).resolve().parents[2]
SPLITCUT = os.environ.get("SPLITCUT_BIN", str(ROOT / "target/release/splitcut"))
DATA = Path(os.environ.get("SPLITCUT_DATA", "absent"))
INFINITY = float("inf")

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="SPLITCUT_DATA is not set")


def table(name):
    return list(csv.DictReader((DATA / name).read_text().splitlines())) if DATA.is_dir() else []


def bakery(extension):
    """The sample in ASCII, since SCIP counts the positions of fixed format in bytes."""
    return (ROOT / f"tests/data/bakery.{extension}").read_text(encoding="utf-8").replace("è", "e")


def strengthen(model, *arguments):
    command = [SPLITCUT, "strengthen", model, "--work-limit", "0", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def rewrite(model, out, *arguments):
    """The time limit spares the first LP, which takes a minute on the largest instances."""
    result = strengthen(model, "-o", out, "--time-limit", "0", *arguments)
    assert result.returncode == 0, result.stderr
    return out


def widened(*bounds):
    return tuple(bound if abs(bound) < 1e20 else bound * INFINITY for bound in bounds)


def scip_view(path):
    """The objective, the columns by name and the rows by name."""
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    columns = {
        x.name: (x.getObj(), *widened(x.getLbOriginal(), x.getUbOriginal()), x.vtype() != "CONTINUOUS")
        for x in scip.getVars()
    }
    rows = {
        row.name: (*widened(scip.getLhs(row), scip.getRhs(row)), scip.getValsLinear(row)) for row in scip.getConss()
    }
    return (scip.getObjectiveSense() == "maximize", scip.getObjoffset()), columns, rows


def highs_with(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def highs_view(path):
    lp = highs_with(path).getLp()
    integer = [kind == highspy.HighsVarType.kInteger for kind in lp.integrality_] or [False] * lp.num_col_
    columns = dict(
        zip(lp.col_names_, zip(lp.col_cost_, lp.col_lower_, lp.col_upper_, integer, strict=True), strict=True)
    )
    rows = [(lower, upper, {}) for lower, upper in zip(lp.row_lower_, lp.row_upper_, strict=True)]
    start, index, value = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
    for j, name in enumerate(columns):
        for k in range(start[j], start[j + 1]):
            rows[index[k]][2][name] = value[k]
    return (lp.sense_ == highspy.ObjSense.kMaximize, lp.offset_), columns, dict(zip(lp.row_names_, rows, strict=True))


def without_names(view):
    """HiGHS's view by position, with each ranged row as two."""
    objective, columns, rows = view
    position = {name: j for j, name in enumerate(columns)}
    halves = []
    for lower, upper, entries in rows.values():
        is_ranged = -INFINITY < lower < upper < INFINITY
        for sides in [(lower, INFINITY), (-INFINITY, upper)] if is_ranged else [(lower, upper)]:
            halves.append((sides, {position[name]: value for name, value in entries.items()}))
    return objective, list(columns.values()), halves


@needs_data
@pytest.mark.parametrize("instance", table("instances.csv"), ids=lambda instance: instance["name"])
def test_both_hosts_read_our_copy_of_an_instance_as_they_read_the_original(instance, tmp_path):
    original = DATA / instance["file"]
    mps, lp = rewrite(original, tmp_path / "out.mps"), rewrite(original, tmp_path / "out.lp")
    expected = highs_view(original)
    assert scip_view(mps) == scip_view(original)
    assert highs_view(mps) == expected
    assert without_names(highs_view(lp)) == without_names(expected)
    assert scip_view(lp) == scip_view(rewrite(lp, tmp_path / "again.mps"))


@needs_data
@pytest.mark.parametrize("expected", table("inputs/expected.csv"), ids=lambda expected: expected["file"])
def test_each_saved_input_gives_the_expected_status_bound_and_message(expected):
    result = strengthen(DATA / "inputs" / expected["file"], "--json")
    assert result.returncode == int(expected["exit"])
    assert expected["message_names"] in result.stderr
    if expected["lp_bound"]:
        assert json.loads(result.stdout)["lp_bound"] == pytest.approx(float(expected["lp_bound"]))


@needs_data
@pytest.mark.parametrize("name", ["cap41", "cap64", "cap71", "cap93", "cap124"])
def test_a_warehouse_file_has_its_published_optimum(name, tmp_path):
    (optimum,) = (float(row["optimum"]) for row in table("orlib/optima.csv") if row["name"] == name)
    highs = highs_with(rewrite(DATA / "orlib" / f"{name}.txt", tmp_path / "out.mps"))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(optimum, rel=1e-8)


@pytest.mark.parametrize("writer", ["scip", "highs"])
@pytest.mark.parametrize("extension", ["mps", "lp"])
def test_we_read_what_the_hosts_write(writer, extension, tmp_path):
    original, theirs = tmp_path / "original.mps", tmp_path / f"theirs.{extension}"
    original.write_text(bakery("mps"))
    if writer == "scip":
        scip = pyscipopt.Model()
        scip.hideOutput()
        scip.readProblem(str(original))
        scip.writeProblem(str(theirs))
    else:
        highs_with(original).writeModel(str(theirs))
    assert scip_view(rewrite(theirs, tmp_path / "ours.mps")) == scip_view(original)


@pytest.mark.parametrize(
    ("extension", "old", "new", "warning"),
    [
        ("mps", "7.5", "-7.5", "negative upper bound"),
        ("mps", " BV BND       ovens\n", "", "without bounds are binary"),
        ("mps", " L  flour", " N  spare\n L  flour", "are dropped"),
        ("mps", "BOUNDS", "    OTHER     flour     1\nBOUNDS", "only the first vector"),
        ("mps", "ENDATA", " UP OTHER     loaves    9\nENDATA", "only the first vector"),
        ("mps", "BOUNDS", "    RHS       flour     1\nBOUNDS", "given twice"),
        ("mps", "ENDATA", " UP BND       loaves    9\nENDATA", "given twice"),
        ("mps", "staff     -0.5", "profit    1", "given twice"),
        ("lp", "7.5", "-7.5", "negative upper bound"),
        ("lp", "stock free", "ovens <= 5", "narrowed to 0 and 1"),
        ("lp", "stock free", "stok free", "it is added"),
        ("lp", "End", "End\nGenerals stock", "is ignored"),
    ],
)
def test_where_readers_disagree_we_do_as_scip_does_and_warn(extension, old, new, warning, tmp_path):
    original, out = tmp_path / f"original.{extension}", tmp_path / "out.mps"
    original.write_text(bakery(extension).replace(old, new, 1))
    assert warning in strengthen(original, "-o", out).stderr
    assert scip_view(out) == scip_view(original)


MARKED = "ROWS\n N c\nCOLUMNS\n m 'MARKER' 'INTORG'\n x c {}\n m 'MARKER' 'INTEND'\nRHS\nBOUNDS\n{}\nENDATA\n"


@pytest.mark.parametrize(
    ("extension", "text", "ours"),
    [
        ("mps", "NAME\n" + MARKED.format(1, " UP b x 1\n LO b x 0"), (1, 0, 1, True)),
        ("mps", "NAME\n" + MARKED.format(1, " BV b x\n LO b x 1"), (1, 1, 1, True)),
        ("mps", "NAME\n" + MARKED.format("1D1", " UP b x 4"), (10, 0, 4, True)),
        ("lp", "Minimize\n x\nSubject To\nBounds\n x <= 3\n x free\nEnd\n", (1, -INFINITY, INFINITY, False)),
        ("lp", "Minimize\n x\nSubject To\nBinary\n x\nBounds\n x <= 3\nEnd\n", (1, 0, 1, True)),
    ],
)
def test_where_the_manual_says_that_we_differ_from_scip_we_do(extension, text, ours, tmp_path):
    original = tmp_path / f"original.{extension}"
    original.write_text(text)
    assert scip_view(rewrite(original, tmp_path / "out.mps"))[1]["x"] == ours != scip_view(original)[1]["x"]


ODD_WORDS = r"""
    NAME OBJSENSE MAX MIN ROWS COLUMNS RHS RANGES RNG BOUNDS BND ENDATA MARKER SOS QSECTION QMATRIX N E FR
    st s.t. subject to such that free bin gen int semi end lazy constraints user cuts bounds minimize obj
    inf infinity info nan nan(1) 1 12 1x 1e5 0x1 e1 . .5 .e ...1 /2 a/b x[1] a:b a-b a<b a\b
    $ $x x$ * *x ; # ' " é 変数 HiGHS_R1 eight_ch nine_char
"""
ODD_NAMES = [*ODD_WORDS.split(), "x" * 255, "y" * 300]
BOUNDS = [[], ["FR"], ["MI", "UP -2"], ["LO -3"], ["LO 2", "UP 1e9"], ["FX 1"], ["UP 1"], ["LO -1", "UP 1"], ["PL"]]


def odd_model(seed):
    """Free MPS with troublesome names, and with every kind of row and bound."""
    rng = random.Random(seed)
    (objective, *rows), columns = rng.sample(ODD_NAMES, 13), rng.sample(ODD_NAMES, 14)

    def number():
        return rng.choice([1, -1, 0.1 + 0.2, -1 / 3, 2.5e-7, 123456789012.5])

    lines = ["OBJSENSE", rng.choice([" MIN", " MAX"]), "ROWS", f" N {objective}"]
    lines += [f" {rng.choice('LGE')} {row}" for row in rows]
    lines.append("COLUMNS")
    for column in columns:
        lines.append(f" m 'MARKER' '{rng.choice(['INTORG', 'INTEND'])}'")
        lines += [f" {column} {row} {number()}" for row in rng.sample([objective, *rows], rng.randint(1, 3))]
    lines += ["RHS", *(f" v {row} {number()}" for row in [objective, *rows[2:]])]
    lines += ["RANGES", *(f" v {row} {number()}" for row in rows[1:4]), "BOUNDS"]
    for column in columns:
        lines += [f" {bound[:2]} v {column}{bound[2:]}" for bound in rng.choice(BOUNDS)]
    return "\n".join([*lines, "ENDATA"])


@pytest.mark.parametrize("seed", range(40))
def test_scip_highs_and_splitcut_agree_on_what_we_write_whatever_the_names(seed, tmp_path):
    original = tmp_path / "original.mps"
    original.write_text(odd_model(seed), encoding="utf-8")
    mps, lp = rewrite(original, tmp_path / "out.mps"), rewrite(original, tmp_path / "out.lp")
    for out in (mps, lp):
        assert scip_view(out) == highs_view(out)
        assert rewrite(out, tmp_path / f"again{out.suffix}").read_bytes() == out.read_bytes()
    assert without_names(highs_view(lp)) == without_names(highs_view(mps))


@needs_data
@pytest.mark.parametrize("name", ["hyphen-columns", "hyphen-rows", "repeated-rows"])
def test_gurobis_files_give_gurobis_optimum(name):
    assert result_of("solve", DATA / f"faults/{name}.lp", "--quiet")["objective"] == pytest.approx(15)
