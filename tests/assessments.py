"""Assessments of a design's own sections."""

from unittest.mock import patch

from compas_gridshell import preview
from compas_gridshell.checks.assessment import Assessment
from compas_gridshell.checks.checker import Checker
from compas_gridshell.shells.problems import sizing_problem
from compas_gridshell.shells.settings import check_settings


def assessed(design):
    """At first order, with no modes yet."""
    shell = preview(design)
    problem = sizing_problem(shell)
    checker = Checker(problem.structure, problem.frame, check_settings(shell.design.checks, shell.design.glazing))
    return Assessment.at_first_order(checker, problem.structure, problem.frame.stiffness_of(problem.structure))


def one_by_one(assessment):
    """Proved with each of its combinations solved in full and by itself, as if they were few."""
    with patch("compas_gridshell.checks.assessment.FEW_COMBINATIONS", float("inf")):
        return assessment.including([]).proved()
