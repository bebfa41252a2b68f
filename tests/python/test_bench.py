"""The benchmark behind `make bench`."""

import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from installed import needs_cbc
from workbench import SPLITCUT, result_of, write_knapsacks

ROOT = Path(__file__).resolve().parents[2]
PLANT = "=opt= plant 711\n"


def bench(folder, solu, *arguments):
    (folder / "deep").mkdir(exist_ok=True)
    shutil.copy(ROOT / "examples/plant.lp", folder / "deep")
    (folder / "optima.solu").write_text(solu)
    command = [sys.executable, ROOT / "bench/bench.py", folder, folder / "optima.solu", "--out", folder / "out"]
    command += ["--splitcut", SPLITCUT, "--options", "--work-limit 0.2", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def rows(table):
    return [[cell.strip() for cell in line.strip("|").split(" | ")] for line in table.strip().splitlines()[2:]]


def gaps(result):
    assert result.returncode == 0, result.stderr
    return {row[0]: float(row[3]) for row in rows(result.stdout)}


def tables(folder):
    sections = (section.partition("\n") for section in (folder / "out/tables.md").read_text().split("## ")[1:])
    return {title: rows(table) for title, _, table in sections}


def test_the_table_gives_the_gap_closed_alone_and_in_a_host(tmp_path):
    closed = gaps(bench(tmp_path, PLANT, "--only", "strengthen", "scip"))
    assert 0 < closed["strengthen"] <= 100
    assert 0 < closed["scip"] < closed["scip with splitcut"] <= 100
    assert [row[:2] for row in tables(tmp_path)["Time to each peer's bound, over the peer's own"]] == [["scip", "all"]]
    assert "SCIP, at its mean time" in "".join(ElementTree.parse(tmp_path / "out/gap.svg").getroot().itertext())


@needs_cbc
def test_cgl_closes_a_part_of_the_gap_in_either_sense(tmp_path):
    optimum = result_of("solve", write_knapsacks(tmp_path / "pack.lp"), "--host", "highs")["objective"]
    solu = f"{PLANT}=opt= pack {optimum}\n"
    assert all(0 < gaps(bench(tmp_path, solu, "--only", "cgl", "--select", n))["cgl"] < 100 for n in ("plant", "pack"))


def test_a_warehouse_file_counts_once_for_each_capacity(tmp_path):
    model = shutil.copy(ROOT / "tests/data/depots.txt", tmp_path)
    optima = {size: result_of("solve", model, "--capacity", size, "--host", "highs")["objective"] for size in (20, 40)}
    table = tmp_path / "optima.csv"
    table.write_text("name,capacity,optimum\n" + "".join(f"depots,{size},{optima[size]}\n" for size in optima))
    assert gaps(bench(tmp_path, "", "--only", "strengthen", "--warehouses", table))["strengthen"] > 0
    assert [row[0] for row in tables(tmp_path)["Each model: large-warehouses"]] == ["depots_20", "depots_40"]


def test_the_studies_add_to_what_the_folder_holds(tmp_path):
    gaps(bench(tmp_path, PLANT, "--only", "strengthen"))
    gaps(bench(tmp_path, PLANT, "--only", "finders", "threads", "--study-seconds", 0.1))
    written = tables(tmp_path)
    assert len(written["All runs"]) == 1 + 5 + 2
    assert [row[0] for row in written["Gap closed without each finder"]][:2] == ["all finders", "without aggregate"]


def test_each_generated_family_is_measured_at_three_sizes(tmp_path):
    gaps(bench(tmp_path, PLANT, "--only", "scaling", "--study-seconds", 0.01))
    assert [row[1] for row in rows((tmp_path / "out/scaling.md").read_text())] == ["1×", "3×", "10×"] * 2


@pytest.mark.parametrize("name", ["a|b", "<b>$x$"])
def test_a_models_name_stays_text(name, tmp_path):
    shutil.copy(ROOT / "examples/plant.lp", tmp_path / f"{name}.lp")
    gaps(bench(tmp_path, f"=opt= {name} 711\n", "--only", "strengthen"))
    [row] = tables(tmp_path)["Each model: all"]
    assert name != row[0] and name == row[0].replace("\\", "")


def test_a_folder_without_a_known_model_is_an_error(tmp_path):
    result = bench(tmp_path, "=opt= other 1\n")
    assert result.returncode == 1 and "no selected model" in result.stderr
