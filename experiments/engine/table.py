"""Scores recorded runs against the published bounds, as Markdown."""

from collections.abc import Iterator
from math import inf
from statistics import fmean, geometric_mean
from typing import Any

PEERS = ["cabs", "cpsat"]
ONE_THREAD, TWO_THREADS = "auto, 1 thread", "auto, 2 threads"

Record = dict[str, Any]
Records = dict[tuple[str, str], Record]


def hard_names(records: Records) -> set[str]:
    """The instances that one thread proves, but needs a second or more for."""
    return {each["name"] for each in _by(records, "auto") if each["proved"] and each["seconds"] >= 1}


def tables(sets: dict[str, Records]) -> str:
    lines = ["| Set | Solver | Runs | At or under ub | Under ub | Proved | Also |", "|---|---|---|---|---|---|---|"]
    for name, records in sets.items():
        ours = _by(records, "auto")
        if ours:
            lines.append(_row(name, "auto", ours, "; ".join(_remarks(name, ours))))
        for peer in PEERS:
            if theirs := _by(records, peer):
                lines.append(_row("", peer, theirs, "; ".join(_against(records, theirs))))
    pairs = [(records[ONE_THREAD, two["name"]], two) for records in sets.values() for two in _by(records, TWO_THREADS)]
    if pairs:
        gain = geometric_mean(one["seconds"] / two["seconds"] for one, two in pairs)
        lines.append(f"\nTwo threads: {gain:.2f} times as fast to a proof, on {len(pairs)} hard instances.")
    lines += [f"\nCONFLICT: {conflict}" for name, records in sets.items() for conflict in _conflicts(name, records)]
    return "\n".join(lines)


def _by(records: Records, solver: str) -> list[Record]:
    return [record for (by, _), record in records.items() if by == solver]


def _value(record: Record) -> float:
    return record["points"][0][0] if record["points"] else inf


def _covers(points: list[list[float]], others: list[list[float]]) -> bool:
    return all(any(a <= x and b <= y for a, b in points) for x, y in others)


def _reaches(record: Record) -> bool:
    known = record["known"]
    return _covers(record["points"], known["front"]) if "front" in known else _value(record) <= known["ub"]


def _beats(record: Record) -> bool:
    known = record["known"]
    return not _covers(known["front"], record["points"]) if "front" in known else _value(record) < known["ub"]


def _proved(record: Record) -> bool:
    return bool(record["proved"])


def _row(name: str, solver: str, records: list[Record], remarks: str) -> str:
    counts = [len(records), *(sum(map(test, records)) for test in (_reaches, _beats, _proved))]
    return "| " + " | ".join([name, solver, *map(str, counts), remarks]) + " |"


def _mean_gap(records: list[Record], to: str) -> str:
    return f"{fmean(100 * (_value(each) / each['known'][to] - 1) for each in records):+.2f}%"


def _remarks(name: str, records: list[Record]) -> Iterator[str]:
    def starting(*prefixes: str) -> list[Record]:
        return [each for each in records if each["name"].startswith(prefixes)]

    if name == "albhw":
        small = [each for each in records if each["known"]["tasks"] <= 50 and each["known"]["proven"]]
        yield f"{sum(map(_reaches, small))} of {len(small)} proven optima up to 50 tasks"
        if large := [each for each in records if each["known"]["tasks"] >= 100]:
            yield f"from 100 tasks {_mean_gap(large, 'vnd')} against vnd"
    if name == "alwabp":
        small = starting("roszieg", "heskia")
        yield f"{sum(map(_reaches, small))} of {len(small)} Roszieg and Heskia optima"
        yield from (
            f"{each} {_mean_gap(starting(each), 'ub')} to ub" for each in ("tonge", "wee-mag") if starting(each)
        )
    if name == "fronts":
        for label, chosen in (("cases 1-3", starting("case1", "case2", "case3")), ("case4", starting("case4"))):
            yield f"{label}: {sum(map(_proved, chosen))} of {len(chosen)} proved"
    if below := sum(_value(each) < each["known"].get("lb", -inf) for each in records):
        yield f"{below} under the table's lb"
    if missed := [each["name"] for each in records if not _reaches(each)]:
        yield "missed " + ", ".join(missed)


def _against(records: Records, theirs: list[Record]) -> Iterator[str]:
    pairs = [(records["auto", each["name"]], each) for each in theirs]
    better, worse = (sum(_value(pair[side]) < _value(pair[1 - side]) for pair in pairs) for side in (0, 1))
    yield f"auto is better on {better}, worse on {worse}, and proves {sum(_proved(ours) for ours, _ in pairs)}"
    # Only where the peer has a proof: elsewhere its time is just the limit. Ours counts even without a proof.
    if ratios := [peer["seconds"] / ours["seconds"] for ours, peer in pairs if _proved(peer) and peer["seconds"] > 0.1]:
        yield f"{geometric_mean(ratios):.0f} times as fast on the {len(ratios)} proofs that take the peer over 0.1 s"


def _conflicts(name: str, records: Records) -> Iterator[str]:
    """A proof that another solver's plan, or the published one, disproves."""
    for (solver, instance), record in records.items():
        rivals = [_value(records[other, instance]) for other in ("auto", *PEERS) if (other, instance) in records]
        if _proved(record) and (not _reaches(record) or _value(record) > min(rivals)):
            yield f"{name} {instance}: {solver} claims a proof that a better plan disproves"
