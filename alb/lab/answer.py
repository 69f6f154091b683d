"""A comparison's answer in words: which method is better, by how much, and how surely."""

import math
from collections import Counter
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from alb.core.errors import listing
from alb.lab import comparison_tables as tables
from alb.lab.document import number
from alb.lab.indicators import sign_of
from alb.lab.records import Group, losses, methods_of, run_by_all
from alb.lab.statistics import ALPHA, Contrast

_RELATIONS = ("is better than", "ties with", "cannot be told apart from", "is worse than")
_BETTER, _TIED, _UNSURE, _WORSE = _RELATIONS
_MOST_RIVALS = 4  # that get a sentence each


class _Finding(NamedTuple):
    relation: str  # of the leading method to one rival
    sureness: str
    evidence: str


def answer(groups: Sequence[Group]) -> list[str]:
    """A headline, and then a sentence on the leading method against each of its nearest rivals."""
    methods, complete = methods_of(groups), run_by_all(groups)
    if len(methods) == 1:
        return [f"Only {methods[0]} ran, so there is nothing to compare it with."]
    if not complete:
        return ["No instance was run by every method, so the methods cannot be ranked."]
    where = complete[0].label if len(complete) == 1 else f"the {len(complete)} instances"
    if len(complete) < len(groups):
        where += (", the one instance" if len(complete) == 1 else "") + " that every method ran"
    if not any(len(record.points) for group in complete for record in group.records):
        return [f"No run found a plan on {where}."]
    if across := tables.ranking(complete):
        contrasts, places = across[0].contrasts, across[0].mean_ranks
    else:
        contrasts, places = complete[0].contrasts, {each: complete[0].median_loss(each) for each in methods}
    wins = Counter(each.winner for each in contrasts)
    leader, *rivals = sorted(methods, key=lambda method: (-wins[method], places[method]))
    findings = {rival: _finding(complete, contrasts, leader, rival) for rival in rivals}
    headline = _headline(where, leader, findings)
    if unequal := [each for each in rivals if not all(tables.same_budget(g, (leader, each)) for g in complete)]:
        headline += f" However, the budgets were unequal between {leader} and {listing(unequal, _MOST_RIVALS)}."
    details = [f"{leader} {how} {rival} ({sure}): {why}." for rival, (how, sure, why) in findings.items()]
    rest = f"Those are the nearest of its {len(rivals)} rivals. The report has the tests of every pair."
    return [headline, *details[:_MOST_RIVALS], *([rest] if len(rivals) > _MOST_RIVALS else [])]


def _headline(where: str, leader: str, findings: dict[str, _Finding]) -> str:
    relations = {finding.relation for finding in findings.values()}
    if relations == {_TIED}:
        return f"It is a tie on {where}."
    if relations == {_BETTER}:
        return f"{leader} is the best of the {len(findings) + 1} methods on {where}."
    if _BETTER not in relations:
        reasons = {finding.sureness for finding in findings.values() if finding.sureness.startswith("too few")}
        return f"No method is shown to be the best on {where}" + (f": there are {min(reasons)}." if reasons else ".")
    rivals = {how: [rival for rival in findings if findings[rival].relation == how] for how in _RELATIONS}
    parts = (f"{how} {listing(names, _MOST_RIVALS)}" for how, names in rivals.items() if names)
    return f"On {where}, {leader} {'; it '.join(parts)}."


def _finding(groups: Sequence[Group], contrasts: Sequence[Contrast], leader: str, rival: str) -> _Finding:
    pair, names = (leader, rival), tables.ranked_by(groups)
    measured, indicator = list(zip(groups, names, strict=True)), " or ".join(sorted(set(names)))
    if all(len(set(losses([*g.methods[leader], *g.methods[rival]], name))) == 1 for g, name in measured):
        planned = any(len(group.methods[leader][0].points) for group in groups)
        return _Finding(_TIED, "in every run", f"they have the same {indicator}" if planned else "neither found a plan")
    contrast = _between(contrasts, pair)
    if len(groups) == 1:
        medians = (
            f"{name} is {_against([sign_of(name) * groups[0].median_loss(each, name) for each in pair])}"
            for name in dict.fromkeys((indicator, groups[0].gap_name))
        )
        return _tested(contrast, leader, "seeds", f"its median {', and its median '.join(medians)}")
    ours, theirs = (np.array([group.median_loss(each, name) for group, name in measured]) for each in pair)
    evidence = (
        f"its median {indicator} is better on {sum(ours < theirs)} of the instances and worse on {sum(theirs < ours)}"
    )
    gaps = ([group.median_loss(each, group.gap_name) for each in pair] for group in groups)
    if both := [each for each in gaps if math.inf not in each]:
        evidence += f", and its median gap averages {_against(list(map(fmean, zip(*both, strict=True))), '%')}"
        evidence += " where both have a plan" if len(both) < len(groups) else ""
    singly = [_between(group.contrasts, pair) for group in groups]
    wins = Counter(each.winner for each in singly)
    if not contrast.winner and wins[leader] == len(groups):
        sureness = (
            f"p ≤ {max(each.p_holm for each in singly):.2g} on each instance; they are too few to speak for others"
        )
        return _Finding(_BETTER, sureness, evidence)
    if not any(each.had_a_chance or each.winner for each in singly):
        return _tested(contrast, leader, "instances and seeds", evidence)
    evidence += f". In the tests of single instances, it wins {wins[leader]} and loses {wins[rival]}"
    return _tested(contrast, leader, "instances", evidence)


def _tested(contrast: Contrast, leader: str, observations: str, evidence: str) -> _Finding:
    if contrast.winner:
        return _Finding(_BETTER if contrast.winner == leader else _WORSE, f"p = {contrast.p_holm:.2g}", evidence)
    sureness = f"p = {contrast.p_holm:.2g}, not below {ALPHA}"
    return _Finding(_UNSURE, sureness if contrast.had_a_chance else f"too few {observations} to tell", evidence)


def _between(contrasts: Sequence[Contrast], pair: Sequence[str]) -> Contrast:
    return next(each for each in contrasts if {each.first, each.second} == set(pair))


def _against(pair: Sequence[float], unit: str = "") -> str:
    """With as many digits as it takes to show a difference."""
    digits = next((digits for digits in range(3, 13) if number(pair[0], digits) != number(pair[1], digits)), 3)
    return " against ".join("no plan" if math.isinf(each) else number(each, digits) + unit for each in pair)
