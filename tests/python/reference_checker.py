"""A second checker of certificates, which follows docs/certificate.md and shares no code with splitcut.

Usage: python reference_checker.py MODEL CERTIFICATE

It is slow, stops at the first fault, and checks the proofs but not the finer points of the file's syntax.
"""

import contextlib
import hashlib
import json
import math
import struct
import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import highspy

Json = dict[str, Any]
Vector = dict[str, float]
# A multiplier y, and the a and b of an inequality y·a·x ≥ y·b.
Term = tuple[float, Vector, Fraction]


class RejectedError(Exception):
    """The certificate does not prove what it claims."""


def require(condition: bool, reason: str) -> None:
    if not condition:
        raise RejectedError(reason)


@dataclass
class Model:
    sense: int  # 1 to minimise, -1 to maximise
    constant: float
    costs: Vector
    integers: set[str]
    bounds: dict[str, tuple[float, float]]
    sides: dict[str, tuple[float, float]]
    rows: dict[str, Vector]


def read_model(path: Path) -> Model:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    require(highs.readModel(str(path)) != highspy.HighsStatus.kError, f"cannot read {path}")
    lp = highs.getLp()
    columns, row_names = lp.col_names_, lp.row_names_
    start, index, value = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
    rows: dict[str, Vector] = {name: {} for name in row_names}
    for j, column in enumerate(columns):
        for k in range(start[j], start[j + 1]):
            rows[row_names[index[k]]][column] = value[k]
    return Model(
        sense=-1 if lp.sense_ == highspy.ObjSense.kMaximize else 1,
        constant=lp.offset_,
        costs=dict(zip(columns, map(float, lp.col_cost_), strict=True)),
        integers={columns[j] for j, kind in enumerate(lp.integrality_) if kind == highspy.HighsVarType.kInteger},
        bounds=dict(zip(columns, zip(lp.col_lower_, lp.col_upper_, strict=True), strict=True)),
        sides=dict(zip(row_names, zip(lp.row_lower_, lp.row_upper_, strict=True), strict=True)),
        rows=rows,
    )


def read_certificate(text: str) -> Json:
    def unique(pairs: list[tuple[str, Any]]) -> Json:
        require(len(dict(pairs)) == len(pairs), "a key appears twice")
        return dict(pairs)

    def double(literal: str) -> float:
        require(math.isfinite(float(literal)), f"{literal} is not a finite double")
        return float(literal)

    hooks: Json = {"parse_int": double, "parse_float": double, "parse_constant": double}
    certificate: Json = json.loads(text, object_pairs_hook=unique, **hooks)
    require(certificate.get("format") == "splitcut-certificate", "not a certificate")
    is_as_given = certificate.get("objective", {}).get("as_given")
    version = 3 if is_as_given else 2 if "feasibility_tolerance" in certificate else 1
    require(certificate.get("version") == version, f"not version {version}")
    return certificate


def fingerprint(model: Model) -> Json:
    def count(value: int) -> bytes:
        return struct.pack("<Q", value)

    def numbers(*values: float) -> bytes:
        return b"".join(struct.pack("<d", value + 0.0) for value in values)

    def name(text: str) -> bytes:
        return count(len(text.encode())) + text.encode()

    rank = {column: k for k, column in enumerate(sorted(model.costs, key=str.encode))}
    digest = hashlib.sha256(count(model.sense < 0) + numbers(model.constant) + count(len(rank)))
    for column in rank:
        digest.update(name(column) + count(column in model.integers))
        digest.update(numbers(model.costs[column], *model.bounds[column]))
    digest.update(count(len(model.rows)))
    for row in sorted(model.rows, key=str.encode):
        digest.update(name(row) + numbers(*model.sides[row]) + count(len(model.rows[row])))
        for position, value in sorted((rank[column], value) for column, value in model.rows[row].items()):
            digest.update(count(position) + numbers(value))
    return {"sha256": digest.hexdigest(), "rows": len(model.rows), "columns": len(rank)}


def lowered(value: float, size: float, tolerance: float) -> float:
    nearest = float(Fraction(value) - Fraction(tolerance) * Fraction(max(1.0, size)))
    return math.nextafter(nearest, -math.inf) if tolerance else value


def both_ways(bounds: tuple[float, float], rule: Callable[[float], float]) -> tuple[float, float]:
    lower, upper = (rule(value) if math.isfinite(value) else value for value in (bounds[0], -bounds[1]))
    return lower, -upper


def widened_bounds(model: Model, column: str, tolerance: float) -> tuple[float, float]:
    def rule(bound: float) -> float:
        if bound.is_integer():
            return bound
        if column in model.integers:
            return math.ceil(lowered(bound, 1, tolerance))
        return lowered(bound, abs(bound), tolerance)

    return both_ways(model.bounds[column], rule)


def widened_sides(model: Model, row: str, tolerance: float) -> tuple[float, float]:
    entries = [(column in model.integers, abs(a)) for column, a in model.rows[row].items()]
    m = max((a for _, a in entries), default=0.0)
    others = [a for is_integer, a in entries if not (is_integer and a == m)]
    has_big_m = m.is_integer() and bool(others) and all(8192 * a <= m for a in others)

    def rule(side: float) -> float:
        wide = lowered(side, abs(math.remainder(side, m) if has_big_m else side), tolerance)
        return min(side, math.ceil(wide)) if all(is_integer and a.is_integer() for is_integer, a in entries) else wide

    return both_ways(model.sides[row], rule)


class Checker:
    def __init__(self, model: Model, box: float | None, tolerance: float) -> None:
        require(box is None or box > 0, "the assumed bound is not positive")
        require(0 <= tolerance < 1, "the tolerance is out of range")
        self.model, self.box = model, box
        self.bounds = {column: widened_bounds(model, column, tolerance) for column in model.bounds}
        self.sides = {row: widened_sides(model, row, tolerance) for row in model.rows}

    def rows(self, multipliers: Vector) -> list[Term]:
        terms = []
        for row, y in multipliers.items():
            require(row in self.model.rows, f"{row} is not a row")
            if y != 0:
                side = self.sides[row][y < 0]
                require(math.isfinite(side), f"row {row} lacks the side that is used")
                terms.append((y, self.model.rows[row], Fraction(side)))
        return terms

    def prove(self, what: str, target: Vector, goal: Fraction, terms: list[Term], limit: Fraction | float) -> bool:
        """Checks target·x ≥ goal. Residuals up to `limit` may use the box; returns whether one did."""
        residual = defaultdict(Fraction, {column: Fraction(value) for column, value in target.items()})
        total, uses_box = Fraction(0), False
        for y, entries, side in terms:
            total += Fraction(y) * side
            for column, value in entries.items():
                residual[column] -= Fraction(y) * Fraction(value)
        for column, d in residual.items():
            require(column in self.bounds, f"{what}: {column} is not a column")
            if d != 0:
                bound = self.bounds[column][d < 0]
                if math.isinf(bound):
                    if self.box is None or abs(d) > limit:
                        raise RejectedError(f"{what}: {column} lacks a bound")
                    bound, uses_box = math.copysign(self.box, bound), True
                total += d * Fraction(bound)
        require(total >= goal, f"{what}: falls short")
        return uses_box

    def implied_bound(self, implied: Json) -> None:
        column, row, value = implied["column"], implied["row"], implied["value"]
        a = self.model.rows.get(row, {}).get(column, 0.0)
        require(a != 0, f"{column} is not in row {row}")
        y = math.copysign(1, a) * {"lower": 1, "upper": -1}[implied["side"]]
        self.prove(f"bound on {column}", {column: y * a}, Fraction(y * a) * Fraction(value), self.rows({row: y}), 0)
        lower, upper = self.bounds[column]
        self.bounds[column] = (max(lower, value), upper) if y * a > 0 else (lower, min(upper, value))

    def cut(self, cut: Json) -> bool:
        name, alpha, pi, pi0 = cut["name"], cut["alpha"], cut["pi"], Fraction(cut["pi0"])
        is_split = all(p == 0 or (p.is_integer() and column in self.model.integers) for column, p in pi.items())
        require(is_split and pi0.denominator == 1, f"{name}: not a split")
        limit = Fraction(1e-11) * Fraction(max(map(abs, alpha.values()), default=0))
        uses_box = False
        for side, sign, right in (("down", -1, pi0), ("up", 1, pi0 + 1)):
            require(cut[side]["split"] >= 0, f"{name}, {side}: negative multiplier")
            terms = [*self.rows(cut[side]["rows"]), (sign * cut[side]["split"], pi, right)]
            uses_box |= self.prove(f"{name}, {side}", alpha, Fraction(cut["beta"]), terms, limit)
        return uses_box

    def drop_widening(self) -> None:
        self.sides = self.model.sides
        for column, (lower, upper) in self.bounds.items():
            exact = widened_bounds(self.model, column, 0.0)
            self.bounds[column] = max(lower, exact[0]), min(upper, exact[1])

    def objective(self, proof: Json, cuts: dict[str, Json], on_box: set[str], is_farkas: bool = False) -> bool:
        terms, uses_box = self.rows(proof.get("rows", {})), False
        for name, multiplier in proof.get("cuts", {}).items():
            require(name in cuts and multiplier >= 0, f"objective: bad multiplier for {name}")
            terms.append((multiplier, cuts[name]["alpha"], Fraction(cuts[name]["beta"])))
            uses_box |= multiplier > 0 and name in on_box
        if is_farkas:
            return self.prove("objective", {}, Fraction(1, 2**100), terms, math.inf) or uses_box
        costs = {column: self.model.sense * cost for column, cost in self.model.costs.items()}
        goal = self.model.sense * (Fraction(proof["bound"]) - Fraction(self.model.constant))
        return self.prove("objective", costs, goal, terms, math.inf) or uses_box


def check(model: Model, certificate: Json) -> Json:
    """The verdict on a valid certificate. Any other raises RejectedError."""
    require(certificate.get("model") in (None, fingerprint(model)), "made for another model")
    checker = Checker(model, certificate.get("assumed_bound"), certificate.get("feasibility_tolerance", 0.0))
    for implied in certificate.get("implied_bounds", []):
        checker.implied_bound(implied)
    cuts = {cut["name"]: cut for cut in certificate["cuts"]}
    require(len(cuts) == len(certificate["cuts"]), "two cuts share a name")
    on_box = {name for name, cut in cuts.items() if checker.cut(cut)}
    verdict = {
        "valid": True,
        "cuts": len(cuts),
        "cuts_assuming_bound": len(on_box),
        "bound": None,
        "bound_assumes_box": False,
    }
    if (objective := certificate.get("objective")) is None:
        return verdict
    conclusion = {"bound": objective["bound"]} | ({"bound_as_given": True} if objective.get("as_given") else {})
    with contextlib.suppress(RejectedError):
        uses_box = checker.objective(objective, cuts, on_box, is_farkas=True)
        conclusion = {"infeasible": True, "bound_assumes_box": uses_box}
    if objective.get("as_given"):
        checker.drop_widening()
    return verdict | {"bound_assumes_box": checker.objective(objective, cuts, on_box)} | conclusion


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        text = Path(sys.argv[2]).read_text(encoding="utf-8")
        print(json.dumps(check(read_model(Path(sys.argv[1])), read_certificate(text))))
    except RejectedError as error:
        sys.exit(f"rejected: {error}")
