"""The manual and the examples are true of the product."""

import re
import runpy
import shlex
import shutil
import tomllib
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from compas_gridshell import Design, preview, solve
from compas_gridshell.cli import _parser
from docs import reference
from docs.images.draw import GALLERY, figures, gallery_row
from tests.test_public_names import CALLABLES

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "\n".join(page.read_text("utf-8") for page in PAGES)
TUTORIAL = ROOT / "docs" / "tutorial.md"
EXAMPLES = sorted((ROOT / "examples").glob("*.toml"))
# Too long to size here: python -m benchmarks.presets does.
LONG_EXAMPLES = [
    "great-court",
    "on-columns",
    "twin-domes",
    "irregular-court",
    "plaza",
    "ellipse",
    "l-shape",
    "courtyard",
    "vault",
    "pavilion",
]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    """(language, text) of each code block that is not marked as unfit to run."""
    found = re.findall(r"(<!-- not run.*\n+)?^```(\w+)\n((?s:.*?))^```", page.read_text("utf-8"), re.MULTILINE)
    return [(language, text) for excuse, language, text in found if not excuse]


def named_in_the_manual(key):
    return re.search(rf"`[^`\n]*\b{key}\b[^`\n]*`", MANUAL)


@cache
def solved(example):
    return solve(ROOT / "examples" / f"{example}.toml")


def numbers(text):
    return [float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


def assert_states(page, wording, *values):
    """The page has this wording, with about these values at its #. The optimum varies a little by platform."""
    pattern = re.escape(wording).replace(r"\#", r"[\d,.]*\d")
    found = re.search(pattern, " ".join(page.read_text("utf-8").split()))
    assert found, wording
    assert numbers(found[0]) == pytest.approx(values, rel=0.08), wording


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_samples_run(page, beside_the_examples):
    namespace = {"__name__": "sample"}
    for language, text in blocks(page):
        if language == "python" and page != TUTORIAL:  # which is followed step by step below
            exec(compile(text, page.name, "exec"), namespace)
        elif language == "toml":
            assert len(preview(tomllib.loads(text)).members)
        elif language == "sh":
            for line in re.findall(r"^(?:gridshell|python start\.py(?! test)) (.*)", text.replace("\\\n", ""), re.M):
                assert _parser().parse_args(shlex.split(line, comments=True)).run


@every_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_design_key_is_documented():
    schema = Design.model_json_schema()
    keys = {key for table in (schema, *schema["$defs"].values()) for key in table.get("properties", ())}
    assert len(keys) > 50
    assert [key for key in sorted(keys) if not named_in_the_manual(key)] == []


def test_the_generated_reference_is_current():
    stale = [path.name for path, text in reference.pages().items() if path.read_text("utf-8") != text]
    assert stale == [], "python -m docs.reference"


def test_the_reference_explains_every_key_and_field():
    for path, text in reference.pages().items():
        if path.name != "components.md":  # whose last column is empty for a port that sets no key
            assert re.findall(r"^\| `(\w+)` .*\|  \|$", text, re.MULTILINE) == [], path.name


def test_the_reference_lists_the_public_names():
    sections = re.findall(r"^## `compas_gridshell(.*)`\n([^#]*)", (ROOT / "docs" / "api.md").read_text("utf-8"), re.M)
    assert [module for module, _ in sections] == list(CALLABLES)
    for module, text in sections:
        package = import_module("compas_gridshell" + module)
        items = {name: members for name, *members in (re.findall(r"`(\w+)`", item) for item in text.split("\n- ")[1:])}
        assert set(items) == set(package.__all__)
        listed = {*items, *(f"{name}.{member}" for name, members in items.items() for member in members)}
        assert set(CALLABLES[module]) <= listed
        for name, members in items.items():
            found = getattr(package, name)
            assert set(members) <= {*dir(found), *getattr(found, "__dataclass_fields__", ())}, name


@pytest.mark.parametrize("example", LONG_EXAMPLES)
def test_a_long_example_has_the_shape_that_the_manual_says(example):
    shell = preview(ROOT / "examples" / f"{example}.toml")
    stated = numbers(gallery_row(example).search(GALLERY.read_text("utf-8"))[2])[:3]
    assert stated == pytest.approx([*np.ptp(shell.nodes, axis=0)[:2] / 1000, len(shell.members)], rel=0.03)
    assert not shell.unmet


@pytest.mark.parametrize("example", [path.stem for path in EXAMPLES if path.stem not in LONG_EXAMPLES])
def test_example_meets_its_limits_and_is_as_the_manual_says(example):
    result = solved(example)
    assert result.unmet == []
    assert [key for key in (*result.to_data(), *result.summary) if not named_in_the_manual(key)] == []
    row = gallery_row(example).search(GALLERY.read_text("utf-8"))
    assert row, "give it a row in docs/gallery.md"
    assert numbers(row[2]) == pytest.approx(numbers(figures(result)), rel=0.1), f"python -m docs.images.draw {example}"


def test_the_readme_shows_the_tutorials_roof():
    roof = solved("tutorial")
    stated = roof.sections.depth.max(), roof.summary["mass_per_area"], roof.checks.combination_count
    assert_states(
        ROOT / "README.md", "in tubes # mm deep: # kg/m² with its nodes, passing # load combinations", *stated
    )


def test_the_tutorial_gives_its_figures(tmp_path, monkeypatch):
    steps = "".join(text for language, text in blocks(TUTORIAL) if language == "toml")
    assert tomllib.loads(steps) == tomllib.loads((ROOT / "examples" / "tutorial.toml").read_text("utf-8"))
    roof = solved("tutorial")
    summary, margin = roof.summary, next(state for state in roof.limit_states if state.name == "collapse")
    thrusts = np.linalg.norm(roof.checks.ultimate_reactions()[..., :2], axis=-1)
    assert set(roof.sections.depth) == set(roof.sections.width) == {60}
    for wording, *values in [
        ("# members and # panels", len(roof.members), len(roof.panels)),
        ("under # combinations", roof.checks.combination_count),
        ("| Mass | # kg, # kg/m²", summary["mass"], summary["mass_per_area"]),
        ("| Buckling | # |", summary["buckling_factor"]),
        ("| Margin | # |", margin.value),
        ("| Deflection | # mm of # mm", summary["max_deflection"], summary["deflection_limit"]),
        ("| Reactions | # kN across", thrusts.max() / 1000),
    ]:
        assert_states(TUTORIAL, wording, *values)

    monkeypatch.chdir(tmp_path)
    hand_over = TUTORIAL.read_text("utf-8").split("Hand it over")[1].split("## Next")[0]
    assert set(re.findall(r"`(\w+\.[\w.]+)`", hand_over)) <= {path.name for path in roof.save("out")}

    namespace = {}
    exec(*(text for language, text in blocks(TUTORIAL) if language == "python"), namespace)
    assert namespace["snowier"].summary["verdict"] == "fails"


@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name)
def test_example_script_runs(example, beside_the_examples, capsys):
    runpy.run_path(str(example), run_name="__main__")
    assert capsys.readouterr().out
