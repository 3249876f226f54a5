"""Designs and tables of sections that were once misread, or refused for the wrong cause."""

import csv
import json
import shutil
from pathlib import Path

import ezdxf
import numpy as np
import openpyxl
import pytest
import rhino3dm
from markupsafe import escape

from compas_gridshell import Design, DesignError, Result, solve
from compas_gridshell.cli import main
from compas_gridshell.writers.section_words import descriptions

CASES = Path(__file__).parent / "cases"


def sizes(case):
    sections = Design.from_file(CASES / case / "design.toml").checks.sections()
    return list(zip(sections.depth.tolist(), sections.wall.round(3).tolist(), strict=True))


@pytest.mark.parametrize(
    ("case", "pipes"),
    [
        ("catalogue-hash-row", [(114.3, 3.6), (139.7, 4), (323.9, 10)]),
        ("catalogue-inch-mark", [(323.85, 9.525), (355.6, 12.7)]),
        ("us-pipe-table", [(101.6, 4.42), (127, 4.42)]),
    ],
)
def test_a_table_gives_its_pipes(case, pipes):
    assert sizes(case) == pipes


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("timber-as-steel", ["material.youngs_modulus: is 11.5 GPa", "S355 steel", "material.grade"]),
        ("modulus-in-gpa", ["material.youngs_modulus", '"210 GPa"']),
        ("catalogue-wall-unit", ["the column 'wall' has no unit"]),
        ("backslash-path", ["backslash", "single quotes"]),
        ("toml-wrong-hint", ["decimal comma"]),
        ("toml-dotted-recursion", ["nested too deeply"]),
    ],
)
def test_a_refusal_names_the_cause(case, words, tmp_path, capsys):
    assert main(["run", str(CASES / case / "design.toml"), "-o", str(tmp_path / "out")]) == 2
    errors = capsys.readouterr().err
    assert all(word in errors for word in words), errors
    assert not (tmp_path / "out").exists()


def test_a_mixed_table_gives_round_rows_only_and_solves_again_without_its_file(tmp_path):
    result = solve(CASES / "mixed-section-table" / "design.toml")
    assert set(result.cross_sections.names) == {"round 139.7x5"}
    assert result.summary["mass"] == pytest.approx(2979, abs=1)
    assert any(each.field == "checks.catalogue" and "2 of" in each.message for each in result.diagnostics)
    result.save(tmp_path)
    assert "rect 120x40x3" in (tmp_path / "report.html").read_text("utf-8")
    assert solve(tmp_path / "result.json").to_json() == result.to_json()


def test_each_row_is_checked_with_its_own_finish():
    ours, right = (solve(CASES / "cold-formed-table" / name) for name in ("design.toml", "right.toml"))
    assert ours.summary["max_utilization"] == pytest.approx(right.summary["max_utilization"])
    long = Design.from_file(CASES / "cold-formed-table" / "design.toml").updated({"checks.buckling_length_factor": 3})
    listed = solve(long)
    given = {key: getattr(listed.sections, key).tolist() for key in ("depth", "wall")}
    plain = {"sizing.method": "none", "checks.catalogue": "none", "section": given}
    cold, hot = (
        solve(long.updated(plain | {"checks.finish": it})).summary["max_utilization"] for it in ("cold", "hot")
    )
    assert listed.summary["max_utilization"] == pytest.approx(cold) and cold > 1.05 * hot


def test_each_row_is_checked_with_its_own_grade_and_the_tables_notes_reach_the_result(tmp_path):
    (tmp_path / "stock.csv").write_text("type,d,t,grade\nCHS,139.7,5,S235JRH\nIPE,200,6,S235")
    design = Design.from_file(CASES / "mixed-section-table" / "right.toml")
    ours = solve(design.updated({"checks.catalogue": str(tmp_path / "stock.csv")}))
    weak, strong = (solve(design.updated({"checks.steel": steel})) for steel in ("S235", "S355"))
    assert ours.utilization == pytest.approx(weak.utilization) != strong.utilization
    assert "1 row of stock.csv (line 3)" in " ".join(ours.warnings)
    assert Result.from_data(json.loads(ours.to_json())).cross_sections.grade[0] == "S235"


def design_of(name, **changes):
    design = Design.from_file(CASES / name / "design.toml")
    return design.updated({key.replace("__", "."): value for key, value in changes.items()})


def one_named(name):
    row = design_of("table-own-names").to_data()["checks"]["catalogue"][1]
    return design_of("table-own-names", checks__catalogue=[row | {"name": name}])


def csv_rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


@pytest.mark.parametrize(
    ("name", "designations", "finish"),
    [
        ("table-flag-as-flange", ["RHS 127x76.2x5.92", "RHS 152.4x101.6x5.92", "RHS 203.2x101.6x5.92"], "cold"),
        ("table-ext-diameter", ["CHS 114.3x4", "CHS 139.7x4", "CHS 168.3x5"], "hot"),
        ("table-side-dimension", ["SHS 100x100x4", "SHS 120x120x4", "SHS 140x140x5"], "hot"),
        ("table-footnote-table", ["SHS 100x100x4", "SHS 120x120x4", "SHS 140x140x5"], "cold"),
        (
            "table-glulam-use-column",
            [f"rectangle {size}" for size in ("240x100", "280x120", "320x140", "200x200")],
            "hot",
        ),
        ("table-flats", ["rectangle 120x20", "rectangle 150x25", "rectangle 180x30"], "hot"),
    ],
)
def test_a_table_gives_its_sections(name, designations, finish):
    sections = design_of(name).checks.sections()
    assert (sections.designations, set(sections.finish)) == (designations, {finish})


def test_a_table_in_a_footnote_is_named_as_left_out():
    (left_out,) = (
        each for each in design_of("table-footnote-table").checks.table_diagnostics() if each.severity == "warning"
    )
    assert "lines 8 to 9" in left_out.message


def test_a_standard_under_any_heading_gives_the_finish():
    design = design_of("table-code-column", checks__min_buckling_factor=10)
    result = solve(design)
    given = {"shape": "RHS"} | {key: getattr(result.sections, key).tolist() for key in ("depth", "width", "wall")}
    cold = {"section": given, "sizing.method": "none", "checks.catalogue": "none", "checks.finish": "cold"}
    assert result.summary["passed"] and set(result.sections.finish) == {"cold"}
    assert result.utilization == pytest.approx(solve(design.updated(cold)).utilization)


@pytest.mark.parametrize(("own", "is_said"), [({}, True), ({"finish": "hot"}, False)])
def test_a_finish_that_the_table_does_not_give_is_said_to_be_assumed(own, is_said):
    result = solve(design_of("table-own-names", checks__catalogue=[{"shape": "SHS", "depth": 120, "wall": 5} | own]))
    assert ("finish-assumed" in [each.code for each in result.diagnostics]) == is_said


@pytest.mark.parametrize("name", ["HSS6X4X3/16", '=Труба #1 <b>%s</b> 方管, "4x4x1/8"'])
def test_a_part_is_ordered_by_the_tables_own_name_and_grade(name, tmp_path):
    result = solve(one_named(name))
    result.save(tmp_path)
    in_cell = name.replace("=", "'=")

    stored = Result.from_file(tmp_path / "result.json")
    assert stored.to_json() == result.to_json()
    assert (set(stored.sections.name), set(stored.sections.sold_grade)) == ({name}, {"A500 Gr C"})
    assert set(result.checks.members.f_y) == {275}
    assert csv_rows(tmp_path / "bill.csv")[0]["description"] == f"{in_cell} A500 Gr C"
    assert {(row["pipe"], row["grade"]) for row in csv_rows(tmp_path / "members.csv")} == {(in_cell, "A500 Gr C")}
    assert {row["checked_as"] for row in csv_rows(tmp_path / "checks.csv")} == {"S275"}

    objects = rhino3dm.File3dm.Read(str(tmp_path / "gridshell.3dm")).Objects
    member = next(each.Attributes for each in objects if each.Attributes.Name == "M0")
    assert (member.GetUserString("pipe"), member.GetUserString("grade")) == (name, "A500 Gr C")

    book = openpyxl.load_workbook(tmp_path / "model.saf.xlsx")
    section, material = (
        dict(zip(*book[f"Structural{sheet}"].values, strict=True)) for sheet in ("CrossSection", "Material")
    )
    assert section["Name"] == f"{name} A500 Gr C"
    assert (material["Name"], material["Quality"]) == ("A500 Gr C cold formed, checked as S275", "S275")

    texts = ezdxf.readfile(next(tmp_path.glob("*.dxf"))).modelspace().query("TEXT[layer=='SECTIONS']")
    assert {ezdxf.decode_dxf_unicode(text.dxf.text) for text in texts} == {f"{name} A500 Gr C"}

    report = (tmp_path / "report.html").read_text("utf-8")
    assert f"{escape(name)} A500 Gr C" in report and "Checked as" in report and "<b>%s" not in report


def test_an_american_table_sizes_a_roof_in_its_own_names():
    result = solve(design_of("table-own-names"))
    assert "HSS4X4X1/8 A500 Gr C" in descriptions(result)
    assert any("Checked as S275" in each.message for each in result.diagnostics)


def test_a_name_without_sizes_is_ordered_with_them():
    result = solve(one_named("Lot 7"))
    assert set(descriptions(result)) == {"Lot 7 (RHS 152.4x101.6x4.42) A500 Gr C"}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"sizing__method": "optimize"},
        {"sizing__method": "optimize", "section__hold": "depth"},
        {"sizing__method": "nelder-mead", "sizing__max_analyses": 30},
        {"sizing__method": "adjust", "surface": {"kind": "cyclide"}, "grid__divisions": [6, 6]},
        {"sizing__method": "safe", "checks": {}, "sizing__bounds": [20, 100]},
        {"sizing__method": "safe", "checks": {"catalogue": "none"}},
        {"sizing__method": "safe", "checks": {"catalogue": "none"}, "section__hold": "width"},
    ],
    ids=str,
)
def test_square_tubes_stay_square(changes):
    result = solve(design_of("shs-gives-rhs", sizing__boundary_rows=1, **changes))
    assert result.cross_sections.is_square.all()
    assert Result.from_data(json.loads(result.to_json())).design.section.shape == "SHS"
    if not changes or "section__hold" in changes:
        assert set(result.sections.depth) == {120}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"section__width": 60}, "a square tube has only one size"),
        ({"section__width_bounds": [60, 80]}, "limits a square tube"),
        (
            {"sizing__method": "safe", "checks__catalogue": [{"shape": "RHS", "depth": 120, "width": 60, "wall": 4}]},
            "has only RHS, and no SHS",
        ),
    ],
)
def test_square_tubes_refuse_what_is_oblong(changes, cause):
    with pytest.raises(DesignError, match=cause):
        solve(design_of("shs-gives-rhs", **changes))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"section__shape": "SHS"},
        {"section__shape": "rectangle"},
        {"section__shape": "rectangle", "material": {"grade": "GL24h"}},
        {"checks__catalogue": "none"},
    ],
    ids=str,
)
def test_the_edge_beam_has_its_own_bound_in_any_shape(changes):
    result = solve(design_of("edge-bound-rectangles", **changes))
    edge, bound = result.structure.edge_beam, result.design.sizing.bounds[1]
    assert result.summary["passed"]
    assert result.radii[~edge].max() <= bound and result.radii.max() <= 250


def test_an_edge_beam_of_tubes_grows_past_the_bound_of_the_rest():
    small = {"kind": "outline", "boundary": [[0, 0], [7000, 0], [7000, 6000], [0, 6000]], "rise": 1500, "bay": 1500}
    checks = {"max_deflection": 8, "snow": 0, "mass_weight": 1}
    result = solve(design_of("edge-bound-rectangles", surface=small, checks=checks, sizing__bounds=[20, 25]))
    edge = result.structure.edge_beam
    assert result.summary["passed"] and result.radii[~edge].max() <= 25 < result.radii[edge].max()


@pytest.mark.parametrize(
    ("words", "shape"),
    [
        ("pipe|Pipes|tube|round|Round tube|circular hollow section|chs", "CHS"),
        ("box|rhs|rectangular tube", "RHS"),
        ("shs|square|Square tubes", "SHS"),
        ("flat|flat-bar|plate|solid|Rectangle", "rectangle"),
    ],
)
def test_a_shape_is_taken_as_people_say_it(words, shape):
    assert {Design.from_data({"section": {"shape": word}}).section.shape for word in words.split("|")} == {shape}


@pytest.mark.parametrize(
    ("words", "name", "finish"),
    [
        ("EN 10210-2|en10210|BS EN 10210-2:2019|DIN EN 10210", "EN 10210", "hot"),
        ("EN 10219|EN 10219-2|SS-EN 10219-2:2006|cold formed", "EN 10219", "cold"),
    ],
)
def test_a_standard_is_taken_as_people_cite_it(words, name, finish):
    tables = [Design.from_data({"checks": {"catalogue": word}}).checks for word in words.split("|")]
    assert {(checks.catalogue, checks.finish) for checks in tables} == {(name, finish)}


def test_the_standard_for_cold_formed_tubes_gives_its_own_sizes():
    result = solve(
        design_of("shs-gives-rhs", section={}, sizing={"method": "safe"}, checks={"catalogue": "EN 10219-2"})
    )
    assert set(result.sections.finish) == {"cold"}
    assert np.isin(result.walls, [2, 2.5, 3]).all()  # EN 10210-2 has none of these


def test_a_design_in_a_windows_code_page_is_read():
    design = Design.from_file(CASES / "cp1252-design" / "design.toml")
    assert (design.name, design.load.pressure) == ("Halle Zürich", -0.0008)


def test_a_site_solves_again_with_the_same_warnings():
    first = solve(CASES / "site-roundtrip-warning" / "design.json")
    assert "best-i0-used" in [each.code for each in first.diagnostics]
    assert solve(json.loads(first.to_json())["design"]).to_json() == first.to_json()


@pytest.mark.parametrize(("vary", "edited"), [("surface.file=a.obj,b.obj", "b.obj"), ("sizing.radius=90", "a.obj")])
def test_a_sweep_solves_again_the_rows_whose_file_changed(vary, edited, tmp_path, monkeypatch, capsys):
    shutil.copytree(CASES / "sweep-stale-mesh", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def last_height():
        assert main(["sweep", "design.toml", "--vary", vary, "--workers", "1"]) == 0
        rows = list(csv.DictReader(Path("sweep.csv").read_text("utf-8-sig").splitlines(), delimiter=";"))
        assert "," in rows[-1]["height"]
        return float(rows[-1]["height"].replace(",", "."))

    assert last_height() != 6000
    shutil.copy("edited.obj", edited)
    assert last_height() == 6000
    assert "A file has changed for 1 of the rows" in capsys.readouterr().out
