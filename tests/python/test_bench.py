"""The benchmark behind `make bench`."""

import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def bench(folder, solu, *arguments):
    (folder / "deep").mkdir()
    shutil.copy(ROOT / "examples/plant.lp", folder / "deep")
    (folder / "optima.solu").write_text(solu)
    command = [sys.executable, ROOT / "bench/bench.py", folder, folder / "optima.solu", "--out", folder / "out"]
    command += ["--splitcut", ROOT / "target/release/splitcut", "--options", "--work-limit 0.2", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_the_table_gives_the_gap_closed_alone_and_in_a_host(tmp_path):
    result = bench(tmp_path, "=opt= plant 711\n", "--only", "strengthen", "scip")
    assert result.returncode == 0, result.stderr
    rows = [[cell.strip() for cell in line.split("|")] for line in result.stdout.splitlines()[2:]]
    gaps = {row[1]: float(row[4]) for row in rows}
    assert 0 < gaps["strengthen"] <= 100
    assert 0 < gaps["scip"] < gaps["scip with splitcut"] <= 100


def test_a_folder_without_a_known_model_is_an_error(tmp_path):
    result = bench(tmp_path, "=opt= other 1\n")
    assert result.returncode == 1 and "no selected model" in result.stderr
