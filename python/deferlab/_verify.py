"""`verify`, and its result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from . import _display, _native
from ._arguments import Number, choice, optional, text
from ._library import call, decode


@dataclass(frozen=True)
class Evidence:
    """One check of a claim.

    Attributes:
        method: How it was obtained.
        description: What was checked, and to what tolerance.
        outcome: How it ended.
        coverage: Which parameters it speaks for.
        points: At how many parameter points it ran, which is 0 for a symbolic proof.
        problem: Where and why it did not pass, if it did not.
        summary: The method, its reach and the outcome in one line.
    """

    method: str
    description: str
    outcome: str
    coverage: str
    points: int
    problem: str | None
    summary: str


@dataclass(frozen=True)
class Example:
    """The named `values` of a claim at the parameters `p`, `psi` and `d`."""

    p: float | Decimal
    psi: float | Decimal
    d: float | Decimal
    explanation: str
    values: dict[str, float | Decimal]


@dataclass(frozen=True)
class Claim:
    """A claim, its evidence and its verdict.

    Attributes:
        id: The name that selects it.
        source: Whose it is: "paper", "draft" or "ours".
        location: Where it is made.
        title: The claim in one line.
        statement: The claim in full.
        hypothesis: The parameters that it is about.
        verdict: The verdict of this run, such as "holds", "corrected" or "refuted".
        recorded_verdict: The verdict on record.
        as_recorded: Whether this run found nothing new.
        evidence: The checks that ran.
        example: Its quantities at one point, unless there is a counterexample to show.
        counterexamples: Points at which it fails.
        erratum: Its known fault, if it has one.
        correction: What holds in its place. The evidence is then about this.
        formal_proofs: The Coq theorems that settle it. They are only named, and Coq is not run.
    """

    id: str
    source: str = field(repr=False)
    location: str = field(repr=False)
    title: str
    statement: str = field(repr=False)
    hypothesis: str = field(repr=False)
    verdict: str
    recorded_verdict: str = field(repr=False)
    as_recorded: bool
    evidence: tuple[Evidence, ...] = field(repr=False)
    example: Example | None = field(repr=False)
    counterexamples: tuple[Example, ...] = field(repr=False)
    erratum: str | None = field(repr=False)
    correction: str | None = field(repr=False)
    formal_proofs: tuple[str, ...] = field(repr=False)

    def _repr_html_(self) -> str:
        rows: list[tuple[str, object]] = [
            ("verdict", self.verdict),
            ("as recorded", self.as_recorded),
            ("statement", self.statement),
            ("for", self.hypothesis),
            ("erratum", self.erratum),
            ("correction", self.correction),
        ]
        for case in self.counterexamples:
            place = ", ".join(f"{x} = {_display.show(getattr(case, x))}" for x in ("p", "psi", "d"))
            rows.append(("counterexample", f"At {place}. {case.explanation}"))
        checks = [(check.description, check.summary) for check in self.evidence]
        return _display.section(
            f"{self.id}: {self.title}",
            _display.facts(rows),
            _display.table(
                ("check of the correction" if self.correction else "check", "result"), checks
            ),
        )


@dataclass(frozen=True, repr=False)
class Verification:
    """The `claims` that were checked. Index it by a claim's id or place, or loop over it.

    It is true in an `if` or an `assert` if every claim came out as recorded.
    """

    claims: tuple[Claim, ...]

    @property
    def as_recorded(self) -> bool:
        """Whether the run found nothing new. A known erratum is no failure."""
        return all(claim.as_recorded for claim in self.claims)

    def __bool__(self) -> bool:
        return self.as_recorded

    def __len__(self) -> int:
        return len(self.claims)

    def __iter__(self) -> Iterator[Claim]:
        return iter(self.claims)

    def __getitem__(self, key: str | int) -> Claim:
        if isinstance(key, str):
            return {claim.id: claim for claim in self.claims}[key]
        return self.claims[key]

    def _summary(self) -> str:
        counts = Counter(claim.verdict for claim in self.claims)
        new = ", ".join(claim.id for claim in self.claims if not claim.as_recorded)
        verdicts = ", ".join(f"{verdict} {count}" for verdict, count in counts.items())
        return f"{verdicts}; " + (f"not as recorded: {new}" if new else "all as recorded")

    def __repr__(self) -> str:
        return f"<Verification: {self._summary()}>"

    def _repr_html_(self) -> str:
        if len(self.claims) == 1:
            return self.claims[0]._repr_html_()
        rows = [(claim.id, claim.verdict, claim.title) for claim in self.claims]
        table = _display.table(("claim", "verdict", "title"), rows)
        return _display.section(f"Verdicts: {self._summary()}", table)


def _example(fields: dict[str, Any]) -> Example:
    fields["values"] = dict(fields["values"])
    return Example(**fields)


def _claim(fields: dict[str, Any]) -> Claim:
    fields["evidence"] = tuple(Evidence(**check) for check in fields["evidence"])
    fields["example"] = fields["example"] and _example(fields["example"])
    fields["counterexamples"] = tuple(map(_example, fields["counterexamples"]))
    return Claim(**fields)


def verify(
    *ids: str | Iterable[str],
    p: Number | None = None,
    psi: Number | None = None,
    d: Number | None = None,
    bits: int | None = None,
    digits: int | None = None,
) -> Verification:
    """Check the paper's claims, and give a verdict on each.

    Args:
        ids: The claims to check, such as "lemma-4.3", or lists of them. The default is all.
        p: With `psi` and `d`, your own parameters in place of the built-in sample.
        psi: The size of a request.
        d: The fee for deferring.
        bits: Recursions and series must come within 2**-bits of their limits: from 16 to 8,192.
            The default is 384.
        digits: Gives the values of examples as `Decimal`s with this many guaranteed digits.

    Raises:
        ValueError: If an id is unknown. A check that fails is no error: see `as_recorded`.

    >>> verify("lemma-4.2")["lemma-4.2"].verdict
    'holds'
    """
    groups = (x if isinstance(x, Iterable) and not isinstance(x, str) else [x] for x in ids)
    names = [choice("a claim's id", name) for group in groups for name in group]
    given = [text(name, x) for name, x in (("p", p), ("psi", psi), ("d", d)) if x is not None]
    if 0 < len(given) < 3:
        raise ValueError("p, psi and d go together; give all three, or none")
    precision = optional("bits", bits), optional("digits", digits)
    claims = decode(call(_native.verify, names, given or None, *precision))
    return Verification(tuple(map(_claim, claims)))
