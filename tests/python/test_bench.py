"""The benchmark behind `make bench`, on small models under the names of its sets."""

import configparser
import json
import math
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from experiments import knapsack, write_solu
from workbench import ROOT, SPLITCUT, result_of

SETS = configparser.ConfigParser()
SETS.read(ROOT / "bench/sets.ini")
PAGE = "before\n<!-- bench: demo -->\nold\n<!-- end -->\n<!-- bench: work -->\nold\n<!-- end -->\nafter\n"


def names(*sets):
    return [name for each in sets for name in SETS["sets"][each].split()]


@pytest.fixture
def bench(tmp_path):
    (tmp_path / "docs").mkdir()
    for page in ("README.md", "docs/start.md", "docs/benchmarks.md"):
        (tmp_path / page).write_text(PAGE)
    write_solu(tmp_path / "optima.solu", {"lseu": knapsack(tmp_path / "lseu.lp", 0)[1]})

    def run(*arguments, status=0, splitcut=SPLITCUT):
        folders = ["--models", tmp_path, "--out", tmp_path / "out", "--manual", tmp_path, "--splitcut", splitcut]
        command = [sys.executable, ROOT / "bench/bench.py", *folders, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stderr
        return done

    return run


def rows(done):
    return [line[2:-2].split(" | ") for line in done.stdout.splitlines() if line.startswith("| ")][1:]


def test_a_whole_part_is_published_and_resumes_without_a_run(bench, tmp_path):
    (tmp_path / "lseu.lp").unlink()
    models = names("mixed", "pure", "later", "networks")
    for name in models:
        (tmp_path / f"{name}.lp").write_text("Maximize\n x\nSubject To\n 2 x <= 3\nGeneral\n x\nEnd\n")
    write_solu(tmp_path / "optima.solu", dict.fromkeys(models, 1))
    assert bench("demo", "work").stderr.count("verified") == len(models)
    page = (tmp_path / "README.md").read_text()
    assert page.startswith("before\n") and page.endswith("<!-- end -->\nafter\n") and "old" not in page
    assert "| Gap closed, % | 100.00 | 100.00 | 100.00 | 100.00 |" in page and "splitcut tightens SCIP's" in page
    assert bench("work").stderr == "" and (tmp_path / "README.md").read_text() == page


def test_a_part_that_lacks_models_is_shown_but_not_published(bench, tmp_path):
    done = bench("work")
    optimum = (tmp_path / "optima.solu").read_text().split()[-1]
    expected = result_of("strengthen", tmp_path / "lseu.lp", "--work-limit=2", "--threads=1", "--optimum", optimum)
    assert rows(done)[0] == ["Gap closed, %", f"{expected['gap_closed']:.2f}"]
    assert "not published" in done.stderr and (tmp_path / "README.md").read_text() == PAGE


def test_a_bound_beyond_the_optimum_fails_the_benchmark(bench, tmp_path):
    write_solu(tmp_path / "optima.solu", {"lseu": knapsack(tmp_path / "lseu.lp", 0)[0]})
    assert "error: lseu: " in bench("work", "--scale", 0.05, status=1).stderr
    assert "contradict" in bench("roots", status=1).stderr


def test_a_warehouse_file_counts_once_for_each_capacity_and_the_plot_names_its_set(bench, tmp_path):
    model = shutil.copy(ROOT / "tests/data/depots.txt", tmp_path / "capa.txt")
    optima = {
        size: result_of("solve", model, "--capacity", size, "--host=highs")["objective"] for size in (8000, 10000)
    }
    lines = "".join(f"capa,{size},{optimum}\n" for size, optimum in optima.items())
    (tmp_path / "optima.csv").write_text(f"name,capacity,optimum\n{lines}")
    assert [row[:2] for row in rows(bench("closure", "--scale", 0.02))] == [
        ["MIPLIB 3, pure", "1"],
        ["Warehouses", "2"],
    ]
    assert "Warehouses" in "".join(ElementTree.parse(tmp_path / "out/gap.svg").getroot().itertext())


def test_the_trees_warehouses_are_solved_at_their_capacity_and_checked_against_their_optimum(bench, tmp_path):
    model = shutil.copy(ROOT / "tests/data/depots.txt", tmp_path / "capa.txt")
    optimum = result_of("solve", model, "--capacity=8000", "--host=highs")["objective"]
    (tmp_path / "optima.csv").write_text(f"name,capacity,optimum\ncapa,8000,{optimum}\n")
    assert [row[:2] for row in rows(bench("warehouses"))] == [["SCIP", "1 of 1"], ["HiGHS", "1 of 1"]]
    (tmp_path / "optima.csv").write_text(f"name,capacity,optimum\ncapa,8000,{optimum / 2}\n")
    assert "contradicts" in bench("warehouses", status=1).stderr


def test_an_energy_model_is_compared_with_highs_though_it_has_no_known_optimum(bench, tmp_path):
    lp_bound, optimum = knapsack(tmp_path / "tulipa-168h.lp", 0)
    [[name, _, rises, *_]] = rows(done := bench("energy", "--scale", 0.02))
    assert name == "tulipa-168h" and all(0 < float(rise) <= lp_bound - optimum + 0.1 for rise in rises.split(" → "))
    assert "of the 1 models" in done.stdout and "verified" in done.stderr


def test_the_pmilp_is_measured_alone(bench, tmp_path):
    assert float(rows(bench("pmilp", "--scale", 0.1))[0][1]) > 0
    [result] = (json.loads(path.read_text()) for path in (tmp_path / "out/results").iterdir())
    assert list(result["finders"]) == ["pmilp"]


def test_roots_rise_in_both_hosts(bench):
    table = rows(bench("roots", "--options=--work-limit=0.1"))
    assert [row[0] for row in table] == ["SCIP", "HiGHS"]
    assert all(float(alone) < float(ours) for alone, ours in (row[2].split(" → ") for row in table))


def test_a_new_build_keeps_the_hosts_own_runs_and_carries_their_times(bench, tmp_path):
    knapsack(tmp_path / "irp.lp", 1)
    bench("short", "--scale", 0.5)
    folder, build = tmp_path / "out/solves-10/scip/irp", shutil.copy(SPLITCUT, tmp_path / "splitcut")
    with open(build, "ab") as file:
        file.write(b"another build")
    calibrations = json.loads((folder / "calibrations.json").read_text())
    (folder / "calibrations.json").write_text(json.dumps({file: 1e-3 for file in calibrations}))

    done = bench("short", "--scale", 0.5, splitcut=build)
    assert [len(list(folder.glob(f"runs/irp.{arm}-0.*"))) for arm in ("scip", "splitcut")] == [1, 2]
    calibrations = json.loads((folder / "calibrations.json").read_text())
    files = [run["file"] for run in json.loads((folder / "plan.json").read_text())["models"][0]["runs"]]
    alone, ours = (json.loads((folder / "runs" / file).read_text())["result"]["seconds"] for file in files)
    expected = (ours + 1) / (alone * calibrations[files[1]] / 1e-3 + 1)
    assert math.isclose(float(rows(done)[0][3]), expected, abs_tol=0.006)


def test_each_generated_family_is_measured_at_two_sizes(bench):
    assert [re.sub(r".* ×", "", row[0]) for row in rows(bench("scaling", "--scale", 0.003))] == [" 1", " 10"] * 2


def test_more_threads_have_more_work_over_their_span(bench, tmp_path):
    write_solu(tmp_path / "optima.solu", {"pg": knapsack(tmp_path / "pg.lp", 0)[1]})
    table = rows(bench("threads", "--scale", 0.1))
    assert [row[0] for row in table] == ["1", "2", "16"] and 1 == float(table[0][2]) < float(table[2][2])


def test_a_spare_thread_is_compared_with_the_host_alone(bench, tmp_path):
    knapsack(tmp_path / "pg.lp", 0)
    done = bench("cores", "--scale", 0.1)
    table = {row[0]: row[1:] for row in rows(done)}
    assert all(cell.endswith(" (1)") for cell in table["Time, two threads"]) and "pg in HiGHS" in done.stderr


def test_the_plot_of_solve_times_names_each_host_and_each_set_once(bench, tmp_path):
    for seed, name in enumerate(["irp", "assign-c10200"]):
        knapsack(tmp_path / f"{name}.lp", seed)
    assert len(rows(bench("solves", "--scale", 0.1))) == 4
    text = "".join(ElementTree.parse(tmp_path / "out/times.svg").getroot().itertext())
    assert [text.count(word) for word in ("SCIP alone", "HiGHS alone", "miplib", "assign")] == [1] * 4
