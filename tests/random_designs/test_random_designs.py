"""Features together.

``python -m benchmarks.random_designs`` is the long version, and prints a design for each fault.
"""

import json
from dataclasses import replace
from functools import cache
from typing import Annotated, Literal

import pytest

from compas_gridshell import Design, DesignError, preview, solve, units
from compas_gridshell.fields import DesignTable, Length, _InUnit
from tests.random_designs import plausible
from tests.random_designs.audit import audit_refusal, audit_result
from tests.random_designs.drawer import Drawer
from tests.random_designs.schema import Schema
from tests.random_designs.trial import SCHEMA, tried

SEEDS = range(18)
SMALL = {"grid": {"divisions": [4, 4]}, "sizing": {"method": "none", "boundary_rows": 0}}


@pytest.fixture(scope="module")
def trial_of(tmp_path_factory):
    return cache(lambda seed: tried(seed, tmp_path_factory.mktemp("design")))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_drawn_design_is_sound_or_is_refused_by_its_key(trial_of, seed):
    trial = trial_of(seed)
    assert not trial.fault, f"{trial.fault}\n{json.dumps(trial.design)}"


def test_most_designs_are_solved_with_most_of_their_keys(trial_of):
    trials = list(map(trial_of, SEEDS))
    assert sum(bool(trial.verdict) for trial in trials) >= 0.8 * len(trials)
    assert sum(len(trial.solved) for trial in trials) >= 0.75 * sum(len(trial.drawn) for trial in trials)
    assert len({trial.verdict for trial in trials} - {None}) >= 3


def never_drawn(schema, names, folder):
    """The options under these top-level keys that no draw sets."""
    left, shell = {option for option in schema.options if option[0].startswith(names)}, preview(SMALL)
    for seed in range(400):
        drawer = Drawer(schema, seed, folder, shell, sets_every_key=True)
        drawer.extend(name for name in names if any(key.startswith(name) for key, _ in left))
        left -= schema.options_in(drawer.design)
        if not left:
            break
    return sorted(f"{key} as {way}" for key, way in left)


def test_every_key_is_drawn_in_every_way_that_it_can_be_written(tmp_path):
    missing = never_drawn(SCHEMA, tuple(Design.model_fields), tmp_path)
    assert not missing, f"give these an entry in tests/random_designs/plausible.py: {missing}"


def test_plausible_values_are_all_for_real_keys():
    tables = (
        plausible.CHANCES,
        plausible.WEIGHTS,
        plausible.RANGES,
        plausible.TEXTS,
        plausible.COUNTS,
        plausible.LISTS,
    )
    assert set().union(*tables) <= SCHEMA.keys
    assert set(plausible.TOGETHER) <= {key.rpartition(".")[0] for key in SCHEMA.keys}


def test_new_keys_are_drawn_with_no_entry_unless_they_are_points_or_text(tmp_path):
    class Gutter(DesignTable):
        kind: Literal["box", "valley"] = "box"
        heated: bool = False
        gap: Length | None = None
        depths: tuple[Length, Length] | None = None
        clip: Annotated[float, _InUnit(units.ROTATIONAL_STIFFNESS)] | None = None
        outlets: Literal["all"] | tuple[tuple[Length, Length], ...] = ()
        maker: str = ""

    class Later(Design):
        gutter: Gutter | None = None

    missing = never_drawn(Schema(Later), ("gutter",), tmp_path)
    assert missing == ["gutter.maker as a text", "gutter.outlets as a list", "gutter.outlets as a number"]


def test_the_audit_finds_what_is_planted(tmp_path):
    result = solve(SMALL | {"checks": {"max_deflection": 0.01}})
    audit_result(result, tmp_path)
    first, *cases = result.checks.load_cases
    shifted = replace(first, reactions=first.reactions.copy())
    shifted.reactions[:2, 2] += [100, -100]
    planted = {
        "the forces of the target load": {"reactions": 1.001 * result.reactions},
        "the nodes' forces": {"end_forces": 1.01 * result.end_forces},
        "the moments of self-weight": {"checks": replace(result.checks, load_cases=[shifted, *cases])},
        "it fails, with": {"diagnostics": ()},
        "in doubt": {"figures": replace(result.figures, verdict="in doubt")},
    }
    for message, changes in planted.items():
        with pytest.raises(AssertionError, match=message):
            audit_result(replace(result, **changes), tmp_path)
    for field in (None, "sizing.radios"):
        with pytest.raises(AssertionError, match="is no key"):
            audit_refusal(DesignError("is wrong", field))
