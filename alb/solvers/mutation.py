"""Which genes a mutation strikes."""

import random
from math import log, log1p


def struck(genes: int, indpb: float) -> list[int]:
    """Each place with chance `indpb`. The gaps between them are geometric, which saves a draw for every gene."""
    if not 0 < indpb < 1:
        return list(range(genes if indpb else 0))
    places, scale = [], log1p(-indpb)
    place = log(1 - random.random()) / scale
    while place < genes:
        places.append(whole := int(place))
        place = whole + 1 + log(1 - random.random()) / scale
    return places
