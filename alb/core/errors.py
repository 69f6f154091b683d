"""Errors that reach the user as one plain message."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import SequenceMatcher, get_close_matches

MOST_LISTED = 20


class InputError(ValueError):
    """Bad input or settings. The message names the file, row or key."""

    def at(self, place: object) -> "InputError":
        return InputError(f"{place}: {self}")


@contextmanager
def located(place: object) -> Iterator[None]:
    """Puts the file, sheet or key in front of an error's message."""
    try:
        yield
    except InputError as error:
        raise error.at(place) from None


def unknown_name(what: str, name: str, valid: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest ones that do."""
    names = list(valid)
    nearest = get_close_matches(name, names, n=3, cutoff=0.6)
    nearest.sort(key=lambda other: (-SequenceMatcher(None, other, name).ratio(), other))  # difflib reverses ties
    if nearest:
        return InputError(f"unknown {what} '{name}'. Did you mean {' or '.join(nearest)}?")
    return InputError(f"unknown {what} '{name}'. Valid names: {listing(names) or 'none'}")


def refuse_model_over(limit: int, algo: str, variables: int) -> None:
    if variables > limit:
        raise InputError(
            f"algo={algo} would need a model of {variables:,} variables or more, and its limit is {limit:,}. "
            "Use algo=auto for a line of this size"
        )


def listing(items: Iterable[object], most: int = MOST_LISTED, separator: str = ", ") -> str:
    texts = [str(item) for item in items]
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return separator.join(texts[:most]) + more


def first_line(error: BaseException) -> str:
    return (str(error).strip().splitlines() or [type(error).__name__])[0][:300]


def raise_all(faults: list[str]) -> None:
    """Report every fault at once, so that the user does not fix them one run at a time."""
    if len(faults) == 1:
        raise InputError(faults[0])
    if faults:
        raise InputError(f"{len(faults)} errors:\n" + "\n".join(f"  - {fault}" for fault in faults))
