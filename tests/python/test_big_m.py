"""Under a big M, a binary that passes for 0 lets goods through for nothing."""

import functools
import random

import pytest
from workbench import result_of

BIG_MS = [1e5, 1e7, 1e8, 1e9]


def write_lot_sizing(path, big_m, seed):
    """Returns the optimum, by the recursion of Wagner and Whitin. A unit in stock costs 2 a period."""
    draw, periods = random.Random(seed).randint, range(12)
    demands, setups = [draw(3, 30) for _ in periods], [draw(60, 160) for _ in periods]
    costs = " + ".join(f"{setups[t]} y{t} + 2 s{t}" for t in periods)
    rows = "".join(
        f" balance{t}: x{t} - s{t}{f' + s{t - 1}' if t else ''} = {demands[t]}\n"
        f" link{t}: x{t} - {big_m:.0f} y{t} <= 0\n"
        for t in periods
    )
    path.write_text(f"Minimize\n {costs}\nSubject To\n{rows}Binaries\n {' '.join(f'y{t}' for t in periods)}\nEnd\n")

    @functools.cache
    def cost_from(start):
        def lot(end):
            return setups[start] + sum(2 * (t - start) * demands[t] for t in range(start, end)) + cost_from(end)

        return min(map(lot, range(start + 1, len(periods) + 1)), default=0)

    return cost_from(0)


@pytest.mark.parametrize("big_m", BIG_MS)
@pytest.mark.parametrize(
    ("cost", "link"), [("700 y", "x - {m:.0f} y <= 0"), ("700 - 700 y", "x + {m:.0f} y <= {m:.0f}")], ids=["y", "1 - y"]
)
def test_the_cut_that_charges_the_fixed_cost_is_found(cost, link, big_m, tmp_path):
    model, proof = tmp_path / "model.lp", tmp_path / "proof.json"
    model.write_text(f"Minimize\n {cost} + 2 x\nSubject To\n x >= 3\n {link.format(m=big_m)}\nBinaries\n y\nEnd\n")
    result = result_of("strengthen", model, "--certificate", proof, "--work-limit", 0.5)
    assert 705.99 < result["bound"] <= 706 + 1e-4 and result["cuts"] > 0
    assert 705.99 < result_of("verify", model, proof)["bound"] <= 706


@pytest.mark.parametrize("big_m", BIG_MS)
def test_a_run_without_cuts_does_not_take_a_leaking_binary_for_an_integer(big_m, tmp_path):
    write_lot_sizing(tmp_path / "model.lp", big_m, seed=0)
    assert result_of("strengthen", tmp_path / "model.lp", "--work-limit", 0)["status"] == "work_limit"


@pytest.mark.parametrize("big_m", BIG_MS)
def test_integral_is_said_only_of_the_optimum(big_m, tmp_path):
    optimum = write_lot_sizing(tmp_path / "model.lp", big_m, seed=1)
    result = result_of("strengthen", tmp_path / "model.lp", "--work-limit", 0.5, "--optimum", optimum)
    assert result["gap_closed"] > 50
    assert result["status"] != "integral" or result["bound"] == pytest.approx(optimum, rel=2e-6)


@pytest.mark.parametrize(
    "host",
    [
        ("--set", "presolving=off", "--set", "separating=off", "--set", "propagating/maxroundsroot=0"),
        ("--host", "highs", "--set", "threads=1", "--set", "mip_rel_gap=0"),
    ],
    ids=["scip", "highs"],
)
def test_solve_warns_of_each_optimum_that_a_leak_has_lowered_and_of_no_other(host, tmp_path):
    model, verdicts = tmp_path / "model.lp", set()
    for seed in range(4):
        for big_m in 1e3, 1e7, 1e9:
            optimum = write_lot_sizing(model, big_m, seed)
            for arm in ("--no-splitcut",), ("--goal=bound", "--work-limit", 0.1):
                result = result_of("solve", model, "--quiet", *host, *arm)
                is_too_low = result["objective"] < optimum - 0.01
                assert result["fails_once_rounded"] == is_too_low, (seed, big_m, arm)
                assert ("once its integer columns are rounded, so its" in result["log"]) == is_too_low
                verdicts.add(is_too_low)
    assert verdicts == {False, True}
