"""A small checker of VIPR files, in Python's fractions. It knows only the reasons asm, lin, rnd and uns."""

import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

SENSES = {"L": -1, "E": 0, "G": 1}


class RejectedError(Exception):
    pass


def require(condition, reason):
    if not condition:
        raise RejectedError(reason)


@dataclass
class Constraint:
    name: str
    sense: int
    side: Fraction
    entries: dict
    assumptions: frozenset = frozenset()

    def is_absurd(self):
        return not self.entries and (self.sense * self.side > 0 if self.sense else self.side != 0)

    def dominates(self, other):
        is_tighter = other.sense * (self.side - other.side) >= 0 if other.sense else self.side == other.side
        return self.is_absurd() or (self.entries == other.entries and self.sense in (0, other.sense) and is_tighter)


class Proof:
    """Reads and checks the whole text."""

    def __init__(self, text):
        self.words = iter(word for line in text.splitlines() if not line.startswith("% ") for word in line.split())
        require(self.section("VER") == "1.0", "version")
        self.variables = [next(self.words) for _ in range(int(self.section("VAR")))]
        self.integers = {self.integer() for _ in range(int(self.section("INT")))}
        self.sense = {"min": 1, "max": -1}[self.section("OBJ")]
        self.objective = self.vector()
        count, bounds = int(self.section("CON")), self.integer()
        self.model = [self.constraint() for _ in range(count)]
        require(all(len(bound.entries) == 1 for bound in self.model[:bounds]), "the bounds come first")
        self.is_infeasible = self.section("RTP") == "infeas"
        limits = [] if self.is_infeasible else [next(self.words), next(self.words)][:: self.sense]
        self.bound = Fraction(limits[0]) if limits and "inf" not in limits[0] else None
        require(self.section("SOL") == "0", "solutions")
        self.all = list(self.model)
        for _ in range(int(self.section("DER"))):
            self.all.append(self.derivation())
        require(next(self.words, None) is None, "text after the last derivation")
        require(len(set(self.variables)) == len(self.variables), "two variables of one name")
        require(len({each.name for each in self.all}) == len(self.all), "two constraints of one name")
        if self.is_infeasible or self.bound is not None:
            last, claim = self.all[-1], Constraint("", self.sense, self.bound, self.objective)
            is_proved = (
                last.is_absurd() if self.is_infeasible else last.entries is self.objective and last.dominates(claim)
            )
            require(is_proved and not last.assumptions, "the last line does not prove the claim")

    def section(self, name):
        require(next(self.words) == name, f"no section {name}")
        return next(self.words)

    def integer(self):
        return int(next(self.words))

    def number(self):
        word = next(self.words)
        require(str(Fraction(word)) == word, f"{word} is not in lowest terms")
        return Fraction(word)

    def vector(self):
        count = next(self.words)
        if count == "OBJ":
            return self.objective
        entries = {self.integer(): self.number() for _ in range(int(count))}
        require(len(entries) == int(count) and all(entries.values()), "an index repeats, or a number is zero")
        return entries

    def constraint(self):
        return Constraint(next(self.words), SENSES[next(self.words)], self.number(), self.vector())

    def derivation(self):
        claim, reason = self.constraint(), self.section("{")
        if reason == "asm":
            premises, claim.assumptions = [], frozenset([len(self.all)])
        elif reason == "uns":
            premises, claim.assumptions = self.unsplit()
        else:
            premises = [self.combination(is_rounded={"lin": False, "rnd": True}[reason])]
            claim.assumptions = premises[0].assumptions
        require(all(premise.dominates(claim) for premise in premises), f"{claim.name} does not follow")
        require(self.section("}") == "-1", "the end of a line")
        return claim

    def is_integral(self, entries):
        return all(index in self.integers and value.denominator == 1 for index, value in entries.items())

    def combination(self, is_rounded):
        terms = [(self.all[index], multiplier) for index, multiplier in self.vector().items()]
        senses = {cited.sense * (1 if multiplier > 0 else -1) for cited, multiplier in terms} - {0}
        require(len(senses) <= 1, "multipliers of the wrong sign")
        sense, side, sums = sum(senses), sum(y * cited.side for cited, y in terms), defaultdict(Fraction)
        for cited, multiplier in terms:
            for index, value in cited.entries.items():
                sums[index] += multiplier * value
        entries = {index: value for index, value in sums.items() if value}
        if is_rounded:
            require(sense and self.is_integral(entries), "nothing to round")
            side = sense * math.ceil(sense * side)
        return Constraint("", sense, side, entries, frozenset().union(*(cited.assumptions for cited, _ in terms)))

    def unsplit(self):
        first, down, second, up = (self.integer() for _ in range(4))
        low, high = self.all[down], self.all[up]
        is_split = (low.sense, high.sense, low.side + 1, low.entries) == (-1, 1, high.side, high.entries)
        require(is_split and low.side.denominator == 1 and self.is_integral(low.entries), "not a split")
        first, second = self.all[first], self.all[second]
        return [first, second], (first.assumptions - {down}) | (second.assumptions - {up})
