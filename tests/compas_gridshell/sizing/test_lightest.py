"""The beam search, against trying every choice."""

from itertools import product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from compas_gridshell.sizing.safe.lightest import Knapsack


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 10_000), st.sampled_from([0, 3, 150]))
def test_it_finds_the_lightest_choice_that_meets_the_limits(seed, count):
    random, sets = np.random.default_rng(seed), np.arange(5)
    masses = np.sort(random.uniform(0.1, 0.3, (5, 4)))
    effects = -np.log(masses / 0.2)[..., None] * random.uniform(-0.1, 0.5, (5, 1, count))
    is_offered = np.column_stack([np.ones(5, dtype=bool), random.random((5, 3)) > 0.2])
    knapsack = Knapsack(masses, random.uniform(-0.4, 0.02, count), effects, is_offered)
    every = np.array([each for each in product(range(4), repeat=5) if is_offered[sets, each].all()])
    meeting = every[(knapsack.values + effects[sets, every].sum(axis=1) <= 0).all(axis=1)]

    relaxation = knapsack.relaxed(np.zeros(count, dtype=bool))
    picks = knapsack.lightest(relaxation) if relaxation.is_met else None
    if not len(meeting):
        assert picks is None
    else:
        best = meeting[masses[sets, meeting].sum(axis=1).argmin()]
        assert picks.tolist() == best.tolist() and relaxation.cost <= masses[sets, best].sum() + 1e-9
