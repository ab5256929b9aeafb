"""Parts of a Lagrangian compared by their values: which vanish, stand twice, or lack their conjugate."""

import cmath
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from codecay.formulas.formula import OPERATORS, Formula, Operation, variables
from codecay.generator.lagrangian.checks import named
from codecay.generator.lagrangian.rules import feynman_rules
from codecay.generator.lagrangian.terms import Term, is_fermion
from codecay.generator.probe import probed
from codecay.generator.vertices import IMAGINARY, Particle, VertexTerm
from codecay.standard_model.constants import NEUTRINOS

_ROUNDING = 1e-10
_COMPLEX: dict[str, Callable[..., complex]] = {"conj": lambda z: z.conjugate(), "abs": abs}
Slot = tuple[tuple[str, ...], int]  # legs, and which waves
Values = dict[Slot, complex]


@dataclass(frozen=True)
class Summand:
    """What stands between two outermost signs of a line, or the conjugate of that."""

    line: int
    terms: list[Term]
    conjugate_of: int | None = None  # its place among all summands


def faults(
    summands: list[Summand], particles: Mapping[str, Particle]
) -> Iterator[tuple[int, str, int | None]]:
    """Each with its line, and another line if the text has a {} for one."""
    seen: dict[object, list[tuple[int, Values]]] = defaultdict(list)
    wholes = [_values(summand.terms) for summand in summands]
    for n, summand in enumerate(summands):
        groups: dict[frozenset[str] | None, list[Term]] = defaultdict(list)
        for term in summand.terms:
            groups[variables(term.written.formula()) - {IMAGINARY}].append(term)
        for parameters, terms in [*groups.items(), (None, summand.terms)]:
            if not (values := wholes[n] if len(terms) == len(summand.terms) else _values(terms)):
                yield summand.line, _vanishing(terms[0]), None
                break
            # Two summands may share an operator, as rotated fields do, but not with the same parameters.
            like = seen[parameters, frozenset(values)]
            if (m := next((m for m, other in like if _proportional(values, other)), None)) is not None:
                yield summand.line, _twice(terms[0], summand, m, summands[m]), summands[m].line
                break
            like.append((n, values))
    yield from _unhermitian(summands, wholes, particles)


def _unhermitian(
    summands: list[Summand], wholes: list[Values], particles: Mapping[str, Particle]
) -> Iterator[tuple[int, str, None]]:
    sums: dict[Slot, list[tuple[complex, Summand]]] = defaultdict(list)
    doubled = {summand.line for summand in summands if summand.conjugate_of is not None}
    for summand, values in zip(summands, wholes, strict=True):
        if summand.line not in doubled:
            mirrored = _values(term.conjugate(particles) for term in summand.terms)
            for slot in values.keys() | mirrored.keys():
                own, other = values.get(slot, 0), mirrored.get(slot, 0)
                if abs(own - other) > _ROUNDING * abs(own):
                    sums[slot].append((own - other, summand))
    for (legs, _), parts in sorted(sums.items()):
        if abs(sum(value for value, _ in parts)) > _ROUNDING * sum(abs(value) for value, _ in parts):
            summand = parts[0][1]
            for term in summand.terms:
                if sorted(field.creates.name for field in term.fields) == sorted(legs):
                    own_conjugate = sorted(particles[leg].antiparticle for leg in legs) == sorted(legs)
                    remedy = "End the line with `+ h.c.`"
                    remedy += (
                        ", or check for a missing i, as in i * bar(chi) * gamma5 * chi."
                        if own_conjugate
                        else ""
                    )
                    yield summand.line, f"{named(term)} leaves the Lagrangian not Hermitian. {remedy}", None
                    break


def _vanishing(term: Term) -> str:
    fermions = [field.creates for field in term.fields if is_fermion(field)]
    if any(one.self_conjugate and fermions.count(one) > 1 for one in fermions):
        return (
            f"{named(term)} vanishes for a Majorana field, which has no vector or tensor bilinear. "
            "Use gamma[a] * gamma5, or make it Dirac's with `self_conjugate: false`."
        )
    if any(one.standard in NEUTRINOS for one in fermions):
        return f"{named(term)} vanishes, since neutrinos are left-handed. Check PL and PR."
    return (
        f"{named(term)} vanishes, or is a total derivative. Check its projectors and indices, or remove it."
    )


def _twice(term: Term, summand: Summand, place: int, other: Summand) -> str:
    if summand.conjugate_of == place:
        return (
            f"{named(term)} is its own conjugate up to a factor, so `+ h.c.` writes it twice. Give it a line "
            "without h.c., with the whole coefficient; or give a complex field `self_conjugate: false`."
        )
    how = ", counting `+ h.c.`" * (summand.conjugate_of is not None or other.conjugate_of is not None)
    return f"{named(term)} is written twice{how}: see also {{}}. Keep one, with the whole coefficient."


def _proportional(one: Values, other: Values) -> bool:
    ratios = [value / other[legs] for legs, value in one.items()]
    return all(abs(ratio - ratios[0]) <= _ROUNDING * abs(ratio) for ratio in ratios)


def _values(terms: Iterable[Term]) -> Values:
    """For each set of legs on each of two sets of waves, at generic parameters. Zeros are left out."""
    values: Values = {}
    for legs, rules in feynman_rules(terms).items():
        names = tuple(leg.name for leg in legs)
        factors = [_generic(rule.coupling.formula()) for rule in rules]
        for seed in 1, 2:
            total, scale = 0j, 0.0
            for (colour, lorentz, _), factor in zip(rules, factors, strict=True):
                value, size = probed(VertexTerm(colour, lorentz, ""), legs, names, seed=seed)
                total, scale = total + factor * value, scale + abs(factor) * size
            if abs(total) > _ROUNDING * scale:
                values[names, seed] = total
    return values


def _generic(formula: Formula) -> complex:
    """With each parameter, and each real function of parameters, as a number of its own near 1."""
    if formula == IMAGINARY:
        return 1j
    if isinstance(formula, float):
        return formula or 1.0  # a term that is switched off is still a term
    if isinstance(formula, Operation):
        whole = formula.name != "^" or (
            isinstance(formula.operands[1], float) and formula.operands[1].is_integer()
        )
        apply = OPERATORS.get(formula.name) if whole else None
        if IMAGINARY in variables(formula):
            apply = (OPERATORS | _COMPLEX).get(formula.name) or getattr(cmath, formula.name, None)
        with suppress(ArithmeticError, ValueError):
            if apply and cmath.isfinite(value := complex(apply(*map(_generic, formula.operands)))):
                return value
    return random.Random(repr(formula)).uniform(1, 2)
