"""Operators as a user would write them. Each notes that it was called."""

import random
from collections import Counter

import numpy as np

CALLS = Counter()


def select(individuals, k):
    CALLS["select"] += 1
    return [individuals[place] for place in np.random.randint(len(individuals), size=k)]


def mate(first, second):
    CALLS["mate"] += 1
    cut = random.randrange(len(first))
    return first[:cut] + second[cut:], second[:cut] + first[cut:]


def mutate(individual, step=1):
    """Leaves the genes' range on both sides."""
    CALLS["mutate"] += 1
    individual[random.randrange(len(individual))] += step * random.choice([-7, 7])
    return (individual,)


def survive(individuals, k):
    CALLS["survive"] += 1
    return sorted(individuals, key=lambda individual: sum(individual.fitness.values))[1 : k + 1]
