"""Makes every published figure, and writes it into the manual. The same command resumes.

A part is published only if it has run on all its models, at the benchmark's own settings.
"""

import argparse
import re
import shlex
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TypeVar

import cores
import energy
import everyday
import gap
import hosts
import plot
import scaling
import sets
import tables
from runner import Fault, Runner, write_text
from sets import FAMILIES, SETS, Model

T = TypeVar("T")

ROOT = Path(__file__).resolve().parents[1]
PAGES = ["README.md", "docs/start.md", "docs/benchmarks.md"]
BENCHMARKS = {
    "quick": ["demo", "work", "short"],
    "full": [
        "demo",
        "first_solve",
        "first_ab",
        "work",
        "closure",
        "pmilp",
        "energy",
        "roots",
        "threads",
        "cores",
        "scaling",
        "solves",
        "everyday",
        "warehouses",
        "tree_threads",
        "kinds",
    ],
}
MIPLIB_GROUPS = ["mixed", "pure", "later"]

# Runs of one thread go two at a time, so that each meets the same load.
JOBS = 2


class Bench:
    """Each part returns the text of its block in the manual."""

    def __init__(self, runner: Runner, models: dict[str, Model], scale: float) -> None:
        self.runner, self.models, self.scale = runner, models, scale
        self.missing: set[str] = set()
        self.plots: dict[str, str] = {}

    def draw(self, name: str, svg: str) -> None:
        self.plots[name] = svg
        write_text(self.runner.out / name, svg)

    def present(self, names: Iterable[str]) -> list[Model]:
        names = list(names)
        self.missing.update(name for name in names if name not in self.models)
        return [self.models[name] for name in names if name in self.models]

    def each(self, groups: dict[str, list[str]], run: Callable[[Model], T], jobs: int = JOBS) -> dict[str, list[T]]:
        """The results by group, without the groups that have no model."""
        present = {group: self.present(names) for group, names in groups.items()}
        pool = ThreadPoolExecutor(jobs)
        try:
            futures = {group: [pool.submit(run, model) for model in own] for group, own in present.items() if own}
            return {group: [future.result() for future in own] for group, own in futures.items()}
        finally:
            pool.shutdown(cancel_futures=True)

    def comparison(self, model: str, folder: str, *flags: str) -> list[str]:
        """The paragraphs that `ab` prints for one of the examples."""
        output, _ = self.runner.run("ab", ROOT / "examples" / model, "--out", self.runner.out / folder, *flags)
        return output.split("\n\n")

    def demo(self) -> str:
        words, table, *_ = self.comparison("plant.lp", "demo")
        return as_output([words.splitlines()[0], table])

    def first_solve(self) -> str:
        solve = partial(self.runner.run, "solve", ROOT / "examples/jobs.lp", "--quiet")
        return as_output([solve("--no-splitcut")[0], solve()[0]])

    def first_ab(self) -> str:
        return as_output(self.comparison("jobs.lp", "first-ab", f"--budget={30 * self.scale}")[:-1])

    def work(self) -> str:
        run = partial(gap.measure, self.runner, options=[f"--work-limit={2 * self.scale}", "--threads=1"])
        groups = self.each({group: SETS[group] for group in [*MIPLIB_GROUPS, "networks"]}, run)
        write_text(self.runner.out / "work-by-model.md", tables.by_model(groups))
        return tables.means(groups)

    def closure(self) -> str:
        seconds = 10 * self.scale
        run = partial(gap.measure, self.runner, options=[f"--time-limit={seconds}", "--threads=2"])
        groups = self.each({group: SETS[group] for group in [*MIPLIB_GROUPS, "networks", "warehouses"]}, run, jobs=1)
        write_text(self.runner.out / "closure-by-model.md", tables.by_model(groups))
        self.draw("gap.svg", plot.gap_closed(groups, seconds))
        return tables.over_time(groups, seconds)

    def pmilp(self) -> str:
        options = [f"--time-limit={3 * self.scale}", "--threads=2", "--finders=pmilp"]
        run = partial(gap.measure, self.runner, options=options)
        return tables.means(self.each({group: SETS[group] for group in ["mixed", "pure"]}, run, jobs=1))

    def energy(self) -> str:
        return energy.table([energy.compare(self.runner, model, self.scale) for model in self.present(SETS["energy"])])

    def roots(self) -> str:
        groups = {group: SETS[group] for group in MIPLIB_GROUPS}
        by_host = {host: self.each(groups, partial(hosts.root, self.runner, host=host)) for host in hosts.HOSTS}
        return tables.roots({(host, group): own for host in by_host for group, own in by_host[host].items()})

    def threads(self) -> str:
        def run(model: Model) -> list[gap.Closure]:
            limit = f"--work-limit={2 * self.scale}"
            return [gap.measure(self.runner, model, [f"--threads={count}", limit]) for count in tables.THREADS]

        return tables.threads(self.each({"later": SETS["later"]}, run, jobs=1).get("later", []))

    def cores(self) -> str:
        def compare(host: str, group: str, limit: float) -> list[cores.Arms]:
            return [cores.compare(self.runner, model, host, limit * self.scale) for model in self.present(SETS[group])]

        return cores.table({host: (compare(host, "hard", 20), compare(host, "medium", 60)) for host in hosts.HOSTS})

    def scaling(self) -> str:
        return scaling.table(self.runner, 3 * self.scale)

    def short(self) -> str:
        return tables.solves(self.in_hosts({"all": SETS["short"]}, seeds=1, limit=20))

    def solves(self) -> str:
        results = self.in_hosts({"miplib": SETS["miplib"]}, seeds=1, limit=30)
        results |= self.in_hosts({family: SETS[family] for family in FAMILIES}, seeds=1, limit=20)
        results |= self.in_hosts({group: SETS[group] for group in ["plain", "changed"]}, seeds=1, limit=15)
        self.draw("times.svg", plot.solve_times(results))
        return tables.solves(dict(sorted(results.items(), key=lambda item: list(hosts.HOSTS).index(item[0][0]))))

    def everyday(self) -> str:
        """Model by model. The runs of `changed` are those of the part `solves`."""
        results = self.in_hosts({"changed": SETS["changed"]}, seeds=1, limit=15)
        large = self.in_hosts({"large": SETS["large"]}, seeds=1, limit=20)
        return "\n\n".join(everyday.by_model(chain(*each.values())) for each in (results, large))

    def warehouses(self) -> str:
        def solves(host: str) -> list[object]:
            run = partial(everyday.solve, self.runner, host=host, limit=60 * self.scale)
            return self.each({"warehouses": SETS["warehouses"]}, run).get("warehouses", [])

        return everyday.times({host: solves(host) for host in hosts.HOSTS})

    def tree_threads(self) -> str:
        return everyday.threads(self.runner, self.present(SETS["long"]), 30 * self.scale)

    def kinds(self) -> str:
        for name, text in everyday.GENERATED.items():
            write_text(path := self.runner.out / "generated" / f"{name}.lp", text())
            self.models[name] = Model(name, path, None)
        results = self.in_hosts({"generated": list(everyday.GENERATED)}, seeds=1, limit=15)
        return everyday.by_model(chain(*results.values()))

    def in_hosts(
        self, groups: dict[str, list[str]], seeds: int, limit: float
    ) -> dict[tuple[str, str], list[hosts.Solves]]:
        hosts.prepare(self.runner)
        results: dict[tuple[str, str], list[hosts.Solves]] = {}
        for host in hosts.HOSTS:
            own = self.each(
                groups, partial(hosts.solves, self.runner, host=host, seeds=seeds, limit=limit * self.scale)
            )
            results |= {(host, group): solves for group, solves in own.items()}
            self.check_carrying([each for solves in own.values() for each in solves])
        return results

    def check_carrying(self, results: list[hosts.Solves]) -> None:
        """Repeats a few of the host's runs that were kept from an earlier benchmark."""
        kept = [each for each in results if each.alone[0].calibration != each.with_splitcut[0].calibration]
        sample = [each for each in kept if each.alone[0].is_solved and 2 <= each.alone[0].seconds / self.scale <= 30]
        with ThreadPoolExecutor(JOBS) as pool:
            for each, error in zip(
                sample, pool.map(partial(hosts.carrying_error, self.runner), sample[:4]), strict=False
            ):
                print(
                    f"{each.model.name} in {each.host}: the carried time is {error:.2f} of a new run's", file=sys.stderr
                )


def as_output(paragraphs: Iterable[str]) -> str:
    return "```text\n" + "\n\n".join(paragraph.rstrip() for paragraph in paragraphs) + "\n```"


def publish(manual: Path, part: str, text: str) -> None:
    block = re.compile(rf"(<!-- bench: {part} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in (manual / name for name in PAGES):
        write_text(page, block.sub(lambda found: f"{found[1]}{text}\n{found[2]}", page.read_text(encoding="utf-8")))


def parse_settings() -> argparse.Namespace:
    parts = dict.fromkeys(part for parts in BENCHMARKS.values() for part in parts)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=[*BENCHMARKS, *parts], help="a benchmark, or parts of one")
    parser.add_argument("--models", type=Path, required=True, help="a folder, searched with its subfolders")
    parser.add_argument(
        "--solu", type=Path, help="the optima, in MIPLIB's format (default: optima.solu in that folder)"
    )
    parser.add_argument(
        "--splitcut", type=Path, default=ROOT / "target/release/splitcut", help="the program to measure"
    )
    parser.add_argument("--out", type=Path, default=ROOT / "target/bench", help="the folder that keeps the results")
    parser.add_argument("--manual", type=Path, default=ROOT, help="the folder whose pages get the figures")
    parser.add_argument("--options", type=shlex.split, default=[], help="further flags of splitcut, for an experiment")
    parser.add_argument("--scale", type=float, default=1.0, help="a factor on the limits, for an experiment")
    return parser.parse_args()


def main() -> str | None:
    settings = parse_settings()
    try:
        models = sets.find(settings.models, settings.solu or settings.models / "optima.solu")
    except (OSError, ValueError, KeyError) as error:
        return f"error: cannot read the optima: {error}"
    runner = Runner(settings.splitcut, settings.out, settings.options)
    for part in dict.fromkeys(part for name in settings.parts for part in BENCHMARKS.get(name, [name])):
        bench, started = Bench(runner, models, settings.scale), time.monotonic()
        try:
            text = getattr(bench, part)()
        except Fault as fault:
            return f"error: {fault}"
        print(f"\n{part}, in {time.monotonic() - started:.0f} s:\n\n{text}", flush=True)
        if bench.missing:
            print(f"warning: {part} is not published, for lack of {', '.join(sorted(bench.missing))}", file=sys.stderr)
        elif not settings.options and settings.scale == 1:
            publish(settings.manual, part, text)
            for name, svg in bench.plots.items():
                write_text(settings.manual / "docs" / name, svg)
    return None


if __name__ == "__main__":
    sys.exit(main())
