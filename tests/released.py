"""What release 0.1.0 found for some checked designs, with a Lanczos run and a factorisation for each combination.

A safe design has its mass and its squared deviations, with the ``weights`` that add them up to what sizing minimised.
"""

import json
from pathlib import Path

import numpy as np

RELEASED = json.loads((Path(__file__).parent / "reference" / "checked.json").read_text("utf-8"))


def largest_difference(result, released):
    """Relative, over every member's utilisation and every combination's figures. A false bound is infinitely wrong.

    That release counted imperfections twice, so utilisations at second order are left out. So are the factors of
    combinations that are marked as estimates.
    """
    combinations = result.to_data()["checks"]["combinations"]
    largest = [entry.get("max_utilization", entry.get("deflection")) for entry in combinations]
    same = np.array([entry["analysis"] == "first order" or "deflection" in entry for entry in combinations])
    pairs = [(np.array(largest)[same], np.array(released["largest"])[same])]
    pairs += [(result.utilization, released["utilization"])] * bool(same.all())
    ultimate = [entry for entry in combinations if entry["limit_state"] == "ultimate"]
    for entry, factors in zip(ultimate, released["buckling_factors"], strict=True):
        if "buckling_factor_above" not in entry:
            pairs += [] if entry.get("is_estimate") else [(entry["buckling_factors"], factors)]
        elif entry["buckling_factor_above"] > min(factors, default=np.inf):
            return np.inf
    return max(np.abs(np.divide(ours, theirs) - 1).max(initial=0.0) for ours, theirs in pairs)
