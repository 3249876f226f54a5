"""What the verdict takes for granted, in a line or two for each subject."""

from collections.abc import Iterator

import numpy as np

from compas_gridshell.design.checks import Checks
from compas_gridshell.loads.roof import in_words
from compas_gridshell.results.result import Result
from compas_gridshell.wording import counted
from compas_gridshell.writers.connections import joint_words, support_words
from compas_gridshell.writers.key_figures import wind_estimates
from compas_gridshell.writers.report.numerals import figure, force
from compas_gridshell.writers.section_words import grades, is_glulam

_RIGID_KAPPA = 25  # EN 1993-1-8 5.2.2.5


def premises(result: Result) -> Iterator[tuple[str, str]]:
    assert result.design.checks
    yield "Supports", _supports(result)
    yield "Joints", _joints(result)
    if result.cables:
        yield "Cables", _cables(result)
    yield "Loads", _loads(result.design.checks, wind_estimates(result))
    yield "Analysis", _analysis(result)
    yield "Members", _members(result)


def _supports(result: Result) -> str:
    words = support_words(result)
    unproved = ("rigid walls" in words or "rigid columns" in words) and result.verdict.required_wall_stiffness is None
    return f"{len(result.supports):,}, {words}." + (
        " Real walls give, which can undo these figures." if unproved else ""
    )


def _joints(result: Result) -> str:
    words = joint_words(result)
    if words == "rigid":
        bending = result.design.material.youngs_modulus * np.maximum(result.sections.iy, result.sections.iz)
        needed = _RIGID_KAPPA * (bending / result.lengths).max() / 1e6
        words += f", which takes {_RIGID_KAPPA} EI/L: up to {figure(needed)} kNm/rad"
    return f"In bending, {words}. They do not slip, and carry torsion. The panels give no stiffness."


def _cables(result: Result) -> str:
    assert result.cables
    cables, parts = result.cables, []
    for name, chosen in (("bracing cables", ~cables.is_tie), ("ties", cables.is_tie)):
        if chosen.any():
            prestress = " to ".join(dict.fromkeys(force(each(cables.prestress[chosen])) for each in (np.min, np.max)))
            parts.append(f"{chosen.sum():,} {name} with a prestress of {prestress}")
    return f"{' and '.join(parts)}, unfactored. They carry tension alone."


def _loads(checks: Checks, estimates: list[str]) -> str:
    parts = ["Own weight"] + [f"cladding {in_words(checks.cladding)}"] * bool(checks.cladding)
    if checks.snow:
        parts.append(f"snow {in_words(checks.snow)}, in full{', drifted' if checks.snow_drift else ''} and on halves")
        if checks.taller_walls:
            parts.append(f"drifts at {counted(len(checks.taller_walls), 'taller wall')}")
    if checks.wind and checks.wind.peak_pressure:
        given = checks.wind.directions
        count = len(given) if isinstance(given, tuple) else given
        parts.append(f"wind of {in_words(checks.wind.peak_pressure)} in {counted(count, 'direction')}")
        parts += estimates
    for name, pressure in (("pressure", checks.wind_pressure), ("suction", checks.wind_suction)):
        parts += [f"uniform {name} {in_words(pressure)}"] * bool(pressure)
    if np.any(change := checks.temperature):
        parts.append(
            "{:+g} to {:+g} K".format(*change).replace("-", "−") if isinstance(change, tuple) else f"±{change:g} K"
        )
    for name, items in (("point load", checks.point_loads), ("given load case", checks.load_cases)):
        parts += [counted(len(items), name)] * bool(items)
    factors = checks.factors
    text = f"{'; '.join(parts)}. Snow to EN 1991-1-3:2003, wind to EN 1991-1-4:2005."
    return f"{text} Factors {factors.permanent:g} or {factors.favourable:g}, and {factors.variable:g}."


def _analysis(result: Result) -> str:
    assert result.checks and result.design.checks
    checks, ultimate = result.checks, len(result.checks.numbers("ultimate"))
    second = sum(entry.analysis != "first order" for entry in checks.combinations)
    text = f"Elastic, to EN 1990:2002, in {ultimate} ultimate and {len(checks.combinations) - ultimate} service "
    text += "combinations, "
    text += f"{second} of them at second order." if second else "all at first order."
    if estimates := sum(bool(each.is_estimate) for each in checks.combinations):
        text += f" The figures of {estimates:,} that govern no limit are estimates."
    if checks.ranked_combinations:
        text += f" Another {checks.ranked_combinations:,} were ruled out by a linear analysis alone."
    elif (others := (checks.combination_count or 0) - len(checks.combinations)) > 0:
        text += f" Another {others:,} govern nothing."
    if checks.collapse:
        text += f" {counted(checks.collapse.followed, 'load path')} with large displacements."
    elif result.design.checks.collapse == "auto" and checks.combination_rule:  # the first release had neither
        text += (
            " No load path was followed: the buckling factor is 10 or more, and the shell is far from snapping through."
        )
    if second or checks.collapse:
        text += f" Imperfections of up to {figure(checks.imperfection)} mm, shaped as the modes."
    return f"{text} The span is taken as {figure(checks.span / 1000)} m."


def _members(result: Result) -> str:
    assert result.design.checks
    checks, named = result.design.checks, " and ".join(sorted(set(grades(result).tolist())))
    length = f"buckling over {checks.buckling_length_factor:g} × their length"
    restrained = ", or less where the frame's buckling factor proves it" * (checks.buckling_length_factor <= 1)
    if is_glulam(result):
        return (
            f"{named} to EN 1995-1-1:2004, service class {checks.service_class}, {length}. Stability takes the "
            "fifth-percentile stiffness; deflection takes the mean, with creep. "
            "Members strain in shear too. No national annex."
        )
    return f"{named} to EN 1993-1-1:2005, {length}{restrained}. No national annex."
