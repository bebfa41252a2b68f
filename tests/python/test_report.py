"""`splitcut report`: its sources, its files, and its page in headless Chromium."""

import csv
import json
import math
import re
import shutil
import subprocess
from urllib.parse import unquote

import pytest
from experiments import LITTLE_WORK, ROOT, STORED, knapsack, results, rows, splitcut, write_solu
from scipy import stats

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")

HOSTILE = ['<img src=x onerror="window.ran=1">', "=1+1", "-2,'\"&amp;{{ 7 }}", "@a\nb\x1b[2J"]
HOSTILE_ARM = "<script>ran()</script>"


def in_chromium(folder, script):
    """Opens the report, runs the body of a function there, and returns its value."""
    watch = "<script>const errors = []; onerror = (message) => errors.push(message);</script>"
    probe = f"""<script>
        const all = (selector) => [...document.querySelectorAll(selector)];
        const texts = (selector) => all(selector).map((element) => element.textContent.trim());
        const value = (() => {{ {script} }})();
        const requests = performance.getEntriesByType("resource").length;
        document.documentElement.innerText = encodeURIComponent(JSON.stringify({{ value, errors, requests }}));
    </script>"""
    page = (folder / "report.html").read_text().replace("<head>", "<head>" + watch)
    (folder / "probe.html").write_text(page.replace("</body>", probe + "</body>"))
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    flags = ["--headless", "--no-sandbox", "--disable-gpu", f"--user-data-dir={folder / 'profile'}", *offline]
    command = [CHROMIUM, *flags, "--window-size=1200,800", "--dump-dom", (folder / "probe.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=300).stdout
    answer = json.loads(unquote(re.search(r"%7B[^<]*", dom)[0]))
    assert (answer["errors"], answer["requests"]) == ([], 0)
    return answer["value"]


def copy_of_stored(folder, change_plan):
    shutil.copytree(STORED, folder)
    plan = json.loads((folder / "plan.json").read_text())
    change_plan(plan)
    (folder / "plan.json").write_text(json.dumps(plan))
    return folder


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile")
    for name in HOSTILE[1:]:
        shutil.copy(ROOT / "tests/data/bakery.lp", folder / f"{name}.lp")
    (folder / f"{HOSTILE[0]}.lp").write_text("Minimize\n </td><img src=x>\n")
    done = splitcut("ab", folder, "--out", folder, "--arm", f"{HOSTILE_ARM}=--base lp", "--jobs", 2, *LITTLE_WORK)
    return folder, done


def test_a_folder_of_version_1_opens(tmp_path):
    done = splitcut("report", STORED, "--out", tmp_path)
    assert list(rows(tmp_path)) == ["bakery", "broken", "plant"]
    assert done.stdout.startswith("Cuts only: splitcut tightens SCIP's root bound on 2 of 2 models.")
    plant = rows(tmp_path)["plant"]
    for arm in ("scip", "splitcut"):
        stored = json.loads(next((STORED / "runs").glob(f"plant.{arm}-0.*")).read_text())["result"]
        closed = 100 * (stored["root_bound"] - plant["lp_bound"]) / (711 - plant["lp_bound"])
        assert plant["arms"][arm]["gap_closed"] == pytest.approx(closed)
        assert f"{closed:.1f}" in done.stdout
    table = list(csv.DictReader((tmp_path / "results.csv").open()))
    assert [line["status"] for line in table if line["model"] == "broken"] == ["bad_input"] * 2
    assert float(table[-1]["gap_closed"]) == plant["arms"]["splitcut"]["gap_closed"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda plan: plan.update(version=2), "version 2"),
        (lambda plan: plan["setup"].update(full=True), "its setting full is true, not false"),
        (lambda plan: plan["models"][0].update(sha256="0"), '"bakery" is another file'),
    ],
)
def test_folders_that_do_not_belong_together_are_refused(tmp_path, change, cause):
    other = copy_of_stored(tmp_path / "other", change)
    assert cause in splitcut("report", STORED, other, "--out", tmp_path, status=2).stderr


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("=best= plant 744", "beyond the best known solution 744"),
        ("=opt= plant 700", "found the solution 711, better than the known optimum 700"),
        ("=inf= plant", "listed as infeasible"),
    ],
)
def test_a_solu_file_that_the_runs_refute_fails(tmp_path, line, cause):
    (tmp_path / "wrong.solu").write_text(line)
    assert cause in splitcut("report", STORED, "--out", tmp_path, "--solu", tmp_path / "wrong.solu", status=1).stdout


@pytest.mark.parametrize("count", [2, 5, 6, 30])
def test_the_interval_agrees_with_scipy_for_any_number_of_models(tmp_path, count):
    def multiply(plan):
        plant = {**plan["models"][-1], "reference": None}
        plan["models"] = [{**plant, "name": f"m{n}", "known": {"best": 712 + n / 100}} for n in range(count)]

    folder = copy_of_stored(tmp_path / "many", multiply)
    text = splitcut("report", folder).stdout
    closed = [[row["arms"][arm]["gap_closed"] for row in rows(folder).values()] for arm in ("splitcut", "scip")]
    lower, upper = results(folder)["arms"][1]["versus_host"]["difference"]["interval"]
    expected = stats.ttest_rel(*closed).confidence_interval()
    assert upper - lower == pytest.approx(expected.high - expected.low, rel=1e-3)
    shown = f"{lower:+.1f} to {upper:+.1f}"
    assert [shown in text, shown in (folder / "report.html").read_text()] == [count >= 5] * 2


@pytest.mark.parametrize(
    ("flags", "label", "start"),
    [
        ([], "splitcut (goal=bound)", "Cuts only"),
        (["--goal", "time"], "splitcut (goal=time)", "Root node only"),
    ],
)
def test_a_comparison_of_root_bounds_says_what_it_ran(tmp_path, flags, label, start):
    (tmp_path / "m.lp").write_text("Maximize\n x\nSubject To\n 2 x <= 3\nGeneral\n x\nEnd\n")
    own = ["--arm", "plain=--no-splitcut --set separating=off"]
    text = splitcut("ab", tmp_path / "m.lp", "--out", tmp_path, *flags, *own).stdout
    assert [arm["label"] for arm in results(tmp_path)["arms"]] == [
        "SCIP alone",
        label,
        "plain (SCIP alone, separating=off)",
    ]
    assert text.startswith(f"{start}: splitcut does not change SCIP's root bound.") and "--budget" in text
    assert "defaults" not in text + (tmp_path / "report.html").read_text()


def test_the_json_of_strengthen_is_a_source(tmp_path):
    lp_bound, optimum = knapsack(tmp_path / "k.lp", 0)
    output = splitcut("strengthen", tmp_path / "k.lp", "--json", *LITTLE_WORK).stdout
    (tmp_path / "run.json").write_text(output)
    solu = write_solu(tmp_path / "k.solu", {"k": optimum})
    for source in (tmp_path / "run.json", tmp_path):
        splitcut("report", source, "--solu", solu)
        closed = 100 * (json.loads(output)["bound"] - lp_bound) / (optimum - lp_bound)
        assert results(tmp_path)["arms"][0]["gap_closed"] == pytest.approx(closed, abs=1e-4)
    assert "not a splitcut-strengthen file" in splitcut("report", tmp_path / "results.json", status=2).stderr


def test_names_stay_text_in_the_csv_and_in_the_terminal(hostile):
    folder, done = hostile
    names = {line["model"] for line in csv.DictReader((folder / "results.csv").open(newline=""))}
    assert names == {HOSTILE[0], *(f"'{name}" for name in HOSTILE[1:])}
    assert set(rows(folder)) == set(HOSTILE)
    assert "\x1b" not in done.stdout + done.stderr


@needs_chromium
def test_names_stay_text_in_the_page(hostile):
    script = """return { names: texts("#models tbody a"), arms: texts("#arms .key"), ran: "ran" in window,
                         elements: all("img, script").map((element) => element.tagName) };"""
    page = in_chromium(hostile[0], script)
    ours = "goal=bound, work_limit=0.02"
    labels = ["SCIP alone", f"splitcut ({ours})", f"{HOSTILE_ARM} ({ours}, base=lp)"]
    assert (set(page["names"]), page["arms"]) == (set(HOSTILE), labels)
    # The page's own script, and the two of the test.
    assert (page["ran"], page["elements"]) == (False, ["SCRIPT"] * 3)


@needs_chromium
def test_the_page_sorts_its_table_and_opens_a_model_from_its_dot(tmp_path):
    splitcut("report", STORED, "--out", tmp_path)
    script = """
        const orders = [1, 1, 0].map((column) => {
            all("#models button")[column].click();
            return texts("#models tbody a");
        });
        all("#overview a").at(-1).dispatchEvent(new MouseEvent("click", { bubbles: true }));
        return { orders, verdict: texts("#verdict p"), opened: texts(".section[open] .model[open] summary b"),
                 plots: texts(".model[open] figcaption"), finders: texts(".model[open] .finders td:first-child"),
                 widths: all(".model[open] .line").map((line) => line.getBoundingClientRect().width),
                 overflow: document.documentElement.scrollWidth > innerWidth };"""
    page = in_chromium(tmp_path, script)
    rising = sorted(["bakery", "plant"], key=lambda name: rows(tmp_path)[name]["lp_bound"])
    assert page["orders"] == [[*rising[::-1], "broken"], [*rising, "broken"], ["bakery", "broken", "plant"]]
    assert (page["verdict"], page["opened"], page["overflow"]) == (results(tmp_path)["verdict"], ["plant"], False)
    assert page["plots"] == ["Bound over time", "Support of the disjunctions", "Size of their coefficients"]
    assert len(page["widths"]) == 3 and min(page["widths"]) > 20
    assert "pmilp" in page["finders"]


def test_long_traces_are_thinned_without_losing_a_spike(tmp_path):
    run = json.loads(splitcut("strengthen", ROOT / "examples/plant.lp", "--json", "--optimum=711", *LITTLE_WORK).stdout)
    rounds = [
        {"seconds": n / 100, "bound": 745 - n / 100, "cuts": 1, "mean_support": 5 + math.sin(n), "mean_coefficient": 1}
        for n in range(3000)
    ]
    rounds[1234]["mean_coefficient"] = 50
    text = json.dumps({**run, "trace": rounds})
    for model in range(100):
        (tmp_path / f"{model}.json").write_text(text.replace("plant.lp", f"m{model}.lp"))
    splitcut("report", tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert len(rows(tmp_path)) == 100 and len(page) < 1_500_000
    coefficients = re.findall(r'class="line [^"]*" points="([^"]*)"', page)[2]
    assert len({point.split(",")[1] for point in coefficients.split()}) == 2
