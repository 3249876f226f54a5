"""With ``section.uniform``, safe sizing also chooses one area for the cables and one for the ties."""

from dataclasses import replace

import numpy as np

from compas_gridshell.checks.checker import Checker
from compas_gridshell.model.bars import Bars
from compas_gridshell.model.sections import CrossSections
from compas_gridshell.shells.problems import sizing_problem
from compas_gridshell.shells.settings import check_settings
from compas_gridshell.shells.shell import Shell
from compas_gridshell.sizing.problem import SizingProblem
from compas_gridshell.sizing.safe.estimate import EstimatingProgress
from compas_gridshell.sizing.safe.search import Iterate
from compas_gridshell.sizing.safe.uniform import UniformSizer
from compas_gridshell.types import Floats

AREAS = {
    # Open spiral strands of these diameters, which fill 76 % of their circle.
    "bracing": np.round(0.76 * np.pi / 4 * np.array([6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 36, 40, 50, 60, 80]) ** 2),
    # The stress areas of metric threads from M12 to M100, by ISO 898-1.
    "ties": np.array([84.3, 157, 245, 353, 561, 817, 1120, 1470, 2030, 2680, 3460, 4340, 5590, 6990]),
}
"""In mm², by the design's table."""

_USED = 0.85  # of a bar's resistance at first order, which leaves room for second order
_MOST_DRAFTS = 4

Areas = dict[str, float]


def with_sized_bars(shell: Shell, progress: EstimatingProgress) -> tuple[Shell, CrossSections | None]:
    """The shell whose design has the areas that gave the lightest roof, of those that were strong enough; and sections
    to start from, if there are bars to size.

    It drafts the members at first order for the given areas, then for those that their forces need, and then for
    twice those, since stiffer bars may save more steel than they weigh.
    """
    design = shell.design
    tables = [name for name, is_there in (("bracing", design.bracing), ("ties", design.ties.between)) if is_there]
    if not tables or design.section.uniform == "none" or design.sizing.method != "safe":
        return shell, None
    areas = {name: _listed(name, np.max(getattr(design, name).area)) for name in tables}
    ranks: dict[tuple[float, ...], tuple[float, float]] = {}
    drafts, like, earlier = {}, None, None
    while len(ranks) < _MOST_DRAFTS and tuple(areas.values()) not in ranks:
        draft, needed, like = _drafted(_with_areas(shell, areas), earlier, like, progress)
        rank, earlier = (draft.rank[0], draft.trial.structure.mass), draft.sections
        drafts[tuple(areas.values())] = earlier
        is_enough = all(needed[name] <= areas[name] for name in tables)
        ranks[tuple(areas.values())] = rank if is_enough else (np.inf, -len(ranks))
        areas = {name: _listed(name, (2 if needed == areas else 1) * needed[name]) for name in tables}
    best = min(ranks, key=lambda each: ranks[each])
    return _with_areas(shell, areas if np.isinf(ranks[best][0]) else dict(zip(tables, best, strict=True))), drafts[best]


def _drafted(
    shell: Shell, earlier: CrossSections | None, like: Checker | None, progress: EstimatingProgress
) -> tuple[Iterate, Areas, Checker]:
    """The best members at first order with bars that cannot break, and the areas that their forces need.

    The checker that is returned has only the combinations that governed, which are enough for the next draft.
    """
    design, real = shell.design, sizing_problem(shell, earlier)
    assert design.checks
    bars = real.structure.bars
    structure = replace(real.structure, bars=replace(bars, strength=np.full(len(bars), np.inf)))
    problem = SizingProblem(structure, real.targets, real.settings)
    checker = Checker(structure, problem.frame, check_settings(design.checks, design.glazing), like)
    sizer = UniformSizer(problem, checker, progress)
    draft = sizer.draft()
    tensions = np.array([each.bar_forces.max(axis=0) for each in draft.assessment.ultimate])
    pulling = draft.assessment.ultimate[tensions.max(axis=1).argmax()]
    governing = {each.combination for each in (*sizer.search.tracker.responses(draft.assessment), pulling)}
    return draft, _needed(bars, tensions.max(axis=0)), checker.only(governing)


def _needed(bars: Bars, tensions: Floats) -> Areas:
    areas, tables = (
        np.maximum(tensions, bars.prestress) / (_USED * bars.strength),
        {"bracing": ~bars.is_tie, "ties": bars.is_tie},
    )
    return {name: _listed(name, areas[chosen].max()) for name, chosen in tables.items() if chosen.any()}


def _listed(table: str, area: float) -> float:
    """The least area in the table's list that is as large; or several of its largest, side by side."""
    listed = AREAS[table]
    return float(listed[listed >= area].min(initial=listed[-1] * max(np.ceil(area / listed[-1]), 1.0)))


def _with_areas(shell: Shell, areas: Areas) -> Shell:
    tables = {name: getattr(shell.design, name).model_copy(update={"area": area}) for name, area in areas.items()}
    return replace(shell, design=shell.design.model_copy(update=tables))
