"""A header with single spaces, grouped into the titles of the columns below it."""

from functools import cache

from alb.io.tables.headers import SIDES, meaning_of

_SUITED = {"time": ("number",), "name": ("name", "word"), **dict.fromkeys((*SIDES, "link"), ("list",))}


def grouped_titles(words: list[str], kinds: list[str]) -> tuple[int, list[str]]:
    """How well the best grouping suits columns of these kinds, below 0 for a clash, and its titles.

    Where groupings tie, a title has only the words that all of them give it.
    """
    capitals = any(word[0].isupper() for word in words[1:])

    @cache
    def best(first: int, column: int) -> tuple[int, list[set[int]]]:
        if column == len(kinds):
            return 0, []
        last, ways = len(words) - (len(kinds) - 1 - column), []
        for end in range(first + 1 if column < len(kinds) - 1 else last, last + 1):
            score, later = best(end, column + 1)
            ways.append((score + _worth(words[first:end], kinds[column], capitals), [set(range(first, end)), *later]))
        most = max(score for score, _ in ways)
        tied = [titles for score, titles in ways if score == most]
        return most, [set.intersection(*title) for title in zip(*tied, strict=True)]

    if len(words) < len(kinds):
        return 0, []
    score, places = best(0, 0)
    return score + 10, [" ".join(words[place] for place in sorted(title)) for title in places]


def _worth(title: list[str], kind: str, capitals: bool) -> int:
    meaning = meaning_of(" ".join(title))
    roles = {meaning.role} if meaning.sureness > 1 else {meaning_of(word).role for word in title}
    swallows_link = not roles.isdisjoint(SIDES) and (kind == "name" or (kind != "list" and len(title) > 1))
    if swallows_link or (kind == "list" and "time" in roles):
        return -1000
    known = len(title) if meaning.sureness > 1 and not meaning.of else bool(meaning.sureness or meaning.role != "time")
    known *= bool(meaning.role) and kind in _SUITED.get(meaning.role, (kind,))
    first = title[0]
    goes_on = first[0] in "([/" or (first[0].isdecimal() and len(title) > 1)  # with the title before it
    badly_begun = 5 * goes_on + (capitals and first[0].islower()) + (len(first) == 1)
    return 2 * known - badly_begun - (len(title) - len(set(title)))
