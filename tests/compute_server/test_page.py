"""The page in a real browser, on a real server."""

import json
import math
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
import rhino3dm
from PIL import Image
from playwright.sync_api import expect

from compas_gridshell import Design, preview, solve
from compas_gridshell.paper import TRANSFORMED
from compas_gridshell.shells.problems import catalogue_sections
from compas_gridshell.writers.colouring import QUANTITIES, Quantity
from compas_gridshell.writers.key_figures import span
from compute_server.page.controls import PANELS
from compute_server.page.starts import SHAPES
from compute_server.page.tasks import _reply
from tests.browser import PHONE, browser, opened, pixels, share_coloured
from tests.compute_server.live import KEY, until
from tests.drawn_shapes import dense_mesh, pillow
from tests.solved import DESIGNS, solved

__all__ = ["browser"]

PASSES = "Passes, without drifts or wind"
EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.toml"))
SMALL = DESIGNS["cyclide"]
WINDOW = {"viewport": {"width": 800, "height": 480}}  # software WebGL pays by the pixel
CAMERA = "document.querySelector('.viewer-plot')._fullLayout.scene._scene.getCamera()"
CLICKS = 24
CLICKER = """async () => {
    const [{ Draft }, { extrasFor }, { valueAt }] =
        await Promise.all(["draft", "offers", "controls"].map((name) => import(`./page/${name}.js`)));
    window.clicker = new Draft(JSON.parse(document.querySelector("#starts").textContent));
    clicker.click = (reply, clicks) => {
        clicker.design = reply.design;
        const extras = extrasFor(clicker, reply);
        const [kind, path, value] = clicks.find(([kind, path, value]) => {
            const { offered, isBarred } = extras[`${kind} ${path}`] ?? {};
            return !isBarred && (offered?.includes(value) ?? true);
        });
        const chosen = kind === "toggle" ? !valueAt(clicker.design, path) : Number(value) || value;
        clicker.set(path, chosen, reply);
        return [JSON.stringify(clicker.design), [path, chosen]];
    };
}"""


@pytest.fixture(scope="module")
def tab(browser, server):
    with opened(browser, server.url, WINDOW) as page:
        expect(page.locator("h1")).to_have_text("Courtyard roof")
        page.dispatch_event("#paper", "click")
        expect(page.locator("h1")).to_have_text("The paper's transformed shell")
        settled(page)
        page.evaluate("document.querySelectorAll('details').forEach(panel => panel.open = true)")
        yield page


@pytest.fixture
def page(tab, server):
    """One tab for all the tests, as loading the drawing library is slow. Each starts from the small shell."""
    open_design(tab, SMALL | {"name": f"Shell {len(tab.urls)}"})
    if tab.input_value(".viewer-colour") != "force":
        tab.select_option(".viewer-colour", "force")
    yield tab
    errors, tab.errors[:] = list(tab.errors), []
    assert errors == [], errors
    assert all(url.startswith((server.url, f"blob:{server.url}")) for url in tab.urls)


def settled(page, state="solved"):
    page.wait_for_selector(f"body[data-state={state}]")
    page.wait_for_selector("#viewer[data-drawn]")


def painted(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def open_file(page, name, content):
    page.set_input_files("#file", {"name": name, "mimeType": "text/plain", "buffer": content})


def open_design(page, design):
    open_file(page, "design.json", json.dumps(design).encode())
    expect(page.locator("h1")).to_have_text(design["name"])
    settled(page)


def control(page, path):
    return page.locator(f'.control[data-path="{path}"]:visible')


def type_in(page, path, text, state="solved"):
    box = control(page, path).locator("input[type=text]")
    box.fill(text)
    box.press("Enter")
    settled(page, state)
    return box


def steel(page):
    amount, unit = re.search(r"([\d.]+) (t|kg);", page.get_attribute("#headlines [data-key=mass]", "title")).groups()
    return float(amount) * (1000 if unit == "t" else 1)


def mass(changes):
    return pytest.approx(solve(solved("cyclide").design.updated(changes)).summary["mass"], rel=5e-3)


def download(page, kind, folder):
    page.click("#download")
    with page.expect_download() as started:
        page.click(f'[data-export="{kind}"]')
    started.value.save_as(folder / started.value.suggested_filename)
    return folder / started.value.suggested_filename


def camera(page):
    return [value for part in ("eye", "center") for value in page.evaluate(CAMERA)[part].values()]


def test_a_slider_solves_while_it_is_held_and_the_camera_stays(page):
    assert steel(page) == mass({})
    assert share_coloured(page.locator("#viewer")) > 0.005
    start = camera(page)

    def is_turned_by_a_drag():
        page.mouse.move(600, 300)
        page.mouse.down()
        page.mouse.move(640, 310, steps=2)
        page.mouse.up()
        painted(page)
        return camera(page) != pytest.approx(start, abs=0.1)

    until(is_turned_by_a_drag)
    turned = until(lambda: (now := camera(page)) == camera(page) and now)

    slider = control(page, "surface.scale").locator("input[type=range]")
    slider.hover()
    page.mouse.down()
    box = slider.bounding_box()
    page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + box["height"] / 2, steps=4)
    settled(page)
    scale = float(control(page, "surface.scale").locator("input[type=text]").input_value())
    assert scale > 18 and steel(page) == mass({"surface.scale": 1000 * scale})
    page.mouse.up()
    assert camera(page) == pytest.approx(turned, abs=0.02)


@pytest.mark.parametrize(
    ("path", "text", "words"),
    [
        ("surface.a0", "0.5", "greater than 1"),
        ("transform.offset", "-15", "cusp"),
        ("sizing.bounds.1", "20", "reversed"),
        ("surface.scale", "<b>5</b>", "'<b>5</b>' does not start with a number"),
    ],
)
def test_a_bad_value_is_explained_at_its_control_and_the_shell_stays(page, path, text, words):
    before = control(page, path).locator("input[type=text]").input_value()
    box = type_in(page, path, text, "refused")
    expect(control(page, path).locator(".fault")).to_contain_text(words)
    expect(page.locator(".fault:visible")).to_have_count(1)
    assert steel(page) == mass({})
    page.click("#solving [value=undo]")
    settled(page)
    assert box.input_value() == before
    expect(page.locator(".fault:visible")).to_have_count(0)


def test_one_notch_of_the_wheel_zooms_a_little(page):
    def distance():
        return math.dist(*np.reshape(camera(page), (2, 3)))

    before = distance()
    page.hover("#viewer")
    page.mouse.wheel(0, 100)
    assert 1.05 < until(lambda: (ratio := distance() / before) > 1.001 and ratio) < 1.3


def test_a_box_takes_its_own_unit_or_any_other(page, tmp_path):
    assert type_in(page, "surface.scale", "30 ft").input_value() == "9.144"
    assert type_in(page, "sizing.bounds.1", "15 in").input_value() == "381"
    type_in(page, "load.pressure", "-0.75")
    type_in(page, "surface.eta.1", "22.5")
    type_in(page, "name", "<i>Ø屋根</i>")
    page.locator('.slider[data-path="target.i0"] input[type=range]').fill("-50")
    expect(page.locator('.choice[data-path="target.i0"] select')).to_have_value("given")
    design = Design.from_file(download(page, "design", tmp_path))
    assert (design.surface.scale, design.load.pressure, design.target.i0) == (9144, -0.00075, -50000)
    assert design.surface.eta[1] == pytest.approx(math.pi / 8)
    assert design.name == page.inner_text("h1") == "<i>Ø屋根</i>"


def test_advice_at_a_control_fits_its_box(page):
    type_in(page, "surface.scale", "abc", "refused")
    expect(control(page, "surface.scale").locator(".fault")).to_have_text(re.compile(r'such as "10 m" or "30 ft"$'))
    type_in(page, "surface.scale", "10")
    type_in(page, "grid.divisions.0", "0", "refused")
    expect(control(page, "grid.divisions.0").locator(".fault")).to_have_text("Bays along ξ must be at least 2; got 0")


def test_a_site_shows_its_plot_and_how_far_the_shell_passes_it(page):
    open_design(page, {"name": "Plot", "surface": {"kind": "site"}, "grid": {"divisions": [6, 6]}})
    assert re.search(r"Overhang3\.\d+ mSupports aloft\d", page.text_content("#details"))
    page.wait_for_function("() => document.querySelector('.viewer-plot').data.some(trace => trace.name === 'plot')")


def test_a_late_reply_does_not_replace_a_newer_one(page):
    held = []
    page.route("**/result", lambda route: held.append(route), times=1)
    slider = control(page, "surface.scale").locator("input[type=range]")
    slider.fill("20")
    until(lambda: page.evaluate("true") and held)
    slider.fill("12")
    settled(page)
    with page.expect_event("requestfinished", lambda request: request == held[0].request):
        held[0].continue_()
    painted(page)
    assert steel(page) == mass({"surface.scale": 12000})


def test_a_long_solve_shows_progress_and_stops_on_the_server_when_cancelled(page, server):
    open_design(page, {"name": "Slow", "grid": {"divisions": [24, 24]}, "sizing": {"method": "none"}})
    control(page, "sizing.method").locator("select").select_option("nelder-mead")
    expect(page.locator("#solving")).to_contain_text("Nelder-Mead")
    assert server.health()["running"] == 1
    page.click("#solving [value=cancel]")
    settled(page, "cancelled")
    until(lambda: page.evaluate("true") and server.get("/api/v1/jobs").json()["jobs"][-1]["status"] == "cancelled")
    expect(page.locator("[data-key=checks] dd")).to_have_text("Not checked")
    page.click("#solving [value=undo]")
    settled(page)
    assert steel(page) > 0


def test_the_downloads_are_those_of_the_shell_in_view(page, tmp_path):
    type_in(page, "grid.divisions.0", "8")
    control(page, "output.units").locator("select").select_option("m")
    settled(page)
    type_in(page, "surface.a0", "1", "refused")
    result = solve(solved("cyclide").design.updated({"grid.divisions.0": 8}))
    path = download(page, "3dm", tmp_path)
    model = rhino3dm.File3dm.Read(str(path))
    mesh = next(item.Geometry for item in model.Objects if isinstance(item.Geometry, rhino3dm.Mesh))
    assert [point.Z for point in mesh.Vertices.ToPoint3dArray()] == pytest.approx(result.nodes[:, 2] / 1000)
    assert f"{span(result) / 1000:.1f} m" in download(page, "report", tmp_path).read_text("utf-8")
    assert "fabrication.dxf" in zipfile.ZipFile(download(page, "fabrication", tmp_path)).namelist()

    open_design(page, SMALL | {"name": "Another"})
    open_file(page, path.name, path.read_bytes())
    expect(page.locator("#details")).to_contain_text(f"{len(result.members)} members")


def test_every_quantity_has_its_legend_and_a_hover_its_member(page):
    open_design(page, DESIGNS["failing"] | {"name": "Failing"})
    result = solved("failing")
    said = page.locator("#notices .bad > span").all_inner_texts()
    assert [text[:50] for text in said] == [f"Not met. {text}"[:50] for text in result.unmet]
    worst = max(result.limit_states, key=lambda state: state.ratio)
    expect(page.locator("#headlines .bad")).to_contain_text(f"{worst.name} at {worst.ratio:.0%}")
    diameter = Quantity("Diameter", "mm", lambda result: 2 * result.radii)
    for key, quantity in (QUANTITIES | {"radius": diameter}).items():
        page.select_option(".viewer-colour", key)
        page.wait_for_selector(f"#viewer[data-drawn={key}]")
        assert page.inner_text(".viewer-title") == ", ".join(filter(None, (quantity.label, quantity.unit)))
        low, _, high = (
            float(text.replace(",", "").replace("−", "-"))
            for text in page.locator(".viewer-ticks span").all_inner_texts()
        )
        assert (low, high) == pytest.approx(quantity.scale(quantity.read(result))[0], abs=0.01 * (high - low))

    page.click("[data-view=plan]")
    box = page.locator("#viewer").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    tip = page.locator(".viewer-tip")
    expect(tip).to_be_visible()
    member, force = re.search(r"M(\d+).*Axial force\s+(\S+)", tip.inner_text(), re.S).groups()
    assert float(force.replace(",", "").replace("−", "-")) == pytest.approx(result.axial_forces[int(member)], abs=0.6)
    assert result.scored[int(member)]  # seen from above, the middle of the view is the middle of the shell

    page.select_option(".viewer-colour", "mode-0")
    page.wait_for_selector("#viewer[data-drawn=mode-0]")
    assert float(page.inner_text(".viewer-title").split()[-1]) == pytest.approx(
        result.summary["buckling_factor"], rel=6e-3
    )


def test_flats_are_drawn_in_their_true_sizes_and_the_plain_view_is_saved(page, tmp_path):
    flats = {"name": "Flats", "section": {"shape": "rectangle", "depth": 40, "width": 10}, "sizing": {"method": "none"}}
    open_design(page, SMALL | flats)
    result = solve(SMALL | flats)
    middle = (result.nodes.min(axis=0) + result.nodes.max(axis=0)) / 2
    starts, ends = (result.nodes - middle)[result.members.T]
    across = np.cross(result.sections.up, ends - starts) / result.lengths[:, None]
    for key in ("force", "plain"):
        page.select_option(".viewer-colour", key)
        page.wait_for_selector(f"#viewer[data-drawn={key}]")
        mesh = page.evaluate("document.querySelector('.viewer-plot').data.find(trace => trace.name === 'pipes')")
        reach = np.linalg.norm(result.nodes - middle, axis=1).max()  # the view's unit of length
        corners = reach * np.transpose([mesh[axis] for axis in "xyz"]).reshape(len(starts), -1, 3) - starts[:, None]
        for direction, size in ((result.sections.up, 40), (across, 10)):
            assert np.abs(np.einsum("mca,ma->mc", corners, direction)) == pytest.approx(size / 2, abs=0.2)
    expect(page.locator(".viewer-legend")).to_be_hidden()

    with page.expect_download() as started:
        page.click(".viewer-save")
    started.value.save_as(tmp_path / "view.png")
    saved = np.asarray(Image.open(tmp_path / "view.png").convert("RGB"), dtype=int)
    assert max(saved.shape) == pytest.approx(2400, abs=1)
    is_glass, is_frame = saved[..., 2] - saved[..., 0] > 12, saved.max(axis=2) < 150
    assert is_glass.mean() > 0.02 and is_frame.mean() > 0.001 and (saved[0, 0] == 255).all()


@pytest.mark.parametrize("view", ["plan", "perspective"])
def test_the_member_that_is_marked_is_the_one_that_is_drawn_there(page, view):
    """The view is drawn by plotly and picked by the page's own projection, which must agree."""
    page.click(f"[data-view={view}]")
    page.click("[data-zoom='0.8']")
    box, middles = page.locator("#viewer").bounding_box(), []
    for across, down in ((0.45, 0.45), (0.55, 0.5), (0.5, 0.4)):
        page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"])
        x1, y1, x2, y2 = map(float, page.get_attribute(".viewer-mark path", "d")[1:].split(","))
        middles.append((round((x1 + x2) / 2), round((y1 + y2) / 2)))
    page.mouse.move(0, 0)
    expect(page.locator(".viewer-mark path[d]")).to_have_count(0)

    def are_coloured():
        colour = np.ptp(pixels(page.locator("#viewer")), axis=2)
        return all(colour[y - 2 : y + 3, x - 2 : x + 3].max() > 40 for x, y in middles)

    until(are_coloured)  # software WebGL paints some frames late
    expect(page.locator(".viewer-plot canvas")).to_have_count(1)


def test_a_site_follows_its_corners_and_each_kind_keeps_its_shape(page, tmp_path):
    page.click(".tabs [value=site]")
    settled(page)
    expect(control(page, "transform.offset")).to_have_count(0)
    corner = page.locator('.plan circle[data-index="2"]')
    corner.hover()
    box = corner.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + 9, box["y"] + box["height"] / 2 + 14)
    page.mouse.up()
    settled(page)
    x, y = Design.from_file(download(page, "design", tmp_path)).surface.corners[2]
    assert y < 15000
    assert math.hypot(x - 12000, y - 8000) == pytest.approx(math.hypot(12000, 8000), abs=1)  # snapped to the circle
    page.click(".tabs [value=cyclide]")
    settled(page)
    assert steel(page) == mass({})


def test_an_outline_takes_new_points_heights_and_a_direction(page, tmp_path):
    page.click(".tabs [value=outline]")
    settled(page)
    type_in(page, "surface.bay", "3")
    expect(control(page, "grid.divisions.0")).to_have_count(0)
    page.click('.boundary:visible [data-side="0"]')
    settled(page)
    height = page.get_by_label("Height of point 1").locator("visible=true")
    height.fill("1.5")
    height.press("Enter")
    settled(page)
    control(page, "surface.direction").locator("select").select_option("given")
    settled(page)
    design = Design.from_file(download(page, "design", tmp_path))
    assert design.surface.boundary[:3] == ((0, 0, 0), (8000, 0, 1500), (16000, 0, 0))
    assert design.surface.direction == 0
    assert steel(page) == pytest.approx(solve(design).summary["mass"], rel=5e-3)
    control(page, "surface.direction").locator("select").select_option("default")
    page.locator('.boundary circle[data-index="1"]').dblclick()
    settled(page)
    surface = Design.from_file(download(page, "design", tmp_path)).surface
    assert (len(surface.boundary), surface.direction) == (4, None)


def test_a_mesh_hides_what_it_has_no_use_for(page):
    open_design(page, DESIGNS["mesh"] | {"name": "Mesh"})
    expect(page.locator(".tabs [aria-pressed=true]")).to_have_text("Mesh")
    for path in ("grid.divisions.0", "target.i0", "transform.tau.0"):
        expect(control(page, path)).to_have_count(0)
    assert "t1" not in page.locator(".viewer-colour option").evaluate_all("options => options.map(o => o.value)")
    type_in(page, "sizing.radius", "100")  # the diameter
    assert steel(page) == pytest.approx(solved("mesh").summary["mass"] / 4, rel=5e-3)


def test_wall_ratios_by_member_stay_with_their_shape(page):
    sizing = {"method": "none", "wall_ratio": [0.05, 0.2] * 239}
    open_design(page, {"name": "Own pipes", "sizing": sizing})
    for kind in ("revolution", "cyclide"):
        page.click(f".tabs [value={kind}]")
        settled(page)
        expect(page.locator(".faulty")).to_have_count(0)
    expect(control(page, "sizing.wall_ratio").locator("[placeholder=varies]")).to_have_count(1)
    assert steel(page) == pytest.approx(solve({"sizing": sizing}).summary["mass"], rel=5e-3)


def test_safe_sizing_and_the_checks_go_together(page):
    control(page, "sizing.method").locator("select").select_option("safe")
    settled(page)
    expect(page.locator("#headlines .good")).to_contain_text("Passes")
    control(page, "checks").locator("input").uncheck()
    settled(page)
    assert steel(page) == mass({})


def test_files_and_examples_open_or_say_why_not(page):
    open_file(page, "hall.toml", b"[surface]\nsclae = 3\n")
    expect(page.locator("#transfer")).to_contain_text("did you mean 'scale'")
    open_file(page, "roof.toml", b'[surface]\nkind = "mesh"\nfile = "roof.obj"\n')
    expect(page.locator("#transfer")).to_contain_text("open 'roof.obj' together with it")
    assert steel(page) == mass({})
    open_file(page, "hall.toml.txt", 'name = "Halle Süd"\r\n[grid]\r\ndivisions = [5, 5]\r\n'.encode("utf-16"))
    expect(page.locator("h1")).to_have_text("Halle Süd")

    assert {Design.from_file(path).name for path in EXAMPLES} < set(page.locator("[data-example]").all_text_contents())
    page.click("[popovertarget=preset-menu]")
    page.click("#preset-menu [data-example=defaults]")
    expect(page.locator("#details")).to_contain_text("478 members")


def test_a_lost_server_is_reported_and_can_be_tried_again(page):
    page.route("**/page/show*", lambda route: route.abort(), times=1)
    type_in(page, "surface.scale", "11", "refused")
    expect(page.locator("#solving")).to_contain_text("does not answer")
    page.click("#solving [value=retry]")
    settled(page)
    assert steel(page) == mass({"surface.scale": 11000})
    assert "ERR_FAILED" in page.errors.pop()


def test_on_a_phone_with_a_key_everything_is_in_reach_and_survives_a_reload(browser, strict_server):
    with opened(browser, strict_server.url, PHONE) as page:
        page.evaluate("design => sessionStorage.setItem('design', design)", json.dumps(TRANSFORMED.to_data()))
        page.reload()  # this server allows too little time for a checked roof
        for key in ("wrong", KEY):
            expect(page.locator("#key .fault")).to_be_visible(visible=key == KEY)
            page.fill("#key input", key)
            page.click("#key button")
        settled(page)
        type_in(page, "surface.scale", "12")
        assert page.inner_text("h1") == "Gridshell"  # it is no longer the paper's
        for part in ("#viewer", "#headlines > :last-child", "#download"):
            expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
        page.tap(".viewer-plot", position={"x": 195, "y": 150})
        expect(page.locator(".viewer-tip")).to_contain_text("Axial force")
        before = steel(page)
        page.reload()
        settled(page)
        assert steel(page) == before
        assert [error for error in page.errors if "401" not in error] == []


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_comes_whole_without_naming_a_file(server, path):
    job = server.post(f"/page/examples/{path.stem}?wait=30", b"").json()
    design = server.get(job["result"]).json()["design"]
    assert Design.from_data(design, files=False).name == Design.from_file(path).name


def test_only_its_own_files_are_served(server):
    script = server.get("/page/plotly.min.js")
    assert script.headers["Content-Type"].startswith("text/javascript")
    assert server.get("/page/plotly.min.js", {"If-None-Match": script.headers["ETag"]}).status == 304
    assert [server.get(f"/page/{name}").status for name in ("controls.py", "..%2Fapp.py", "page.html")] == [404] * 3
    assert server.post("/page/examples/..%2Fpyproject", b"").status == 404


def test_every_choice_and_the_end_of_every_slider_is_allowed_by_the_schema():
    for each in (each for panel in PANELS for each in panel.controls):
        widest = {"sizing.bounds": [10, 200 if each.path == "sizing.edge_bound" else 300]}
        design = each.start if each.start.section.depth_bounds else each.start.updated(widest)
        values = (
            [end * each.factor for end in each.span[:2]] if each.span else each.options.keys() - {"given", "default"}
        )
        for value in values if each.kind != "tabs" else ():
            if each.path in ("material.grade", "section.shape", "section.width", "checks.service_class"):
                continue  # they bring other keys with them, and are clicked below
            stored = design.updated({each.path: value}).to_data()
            for key in each.path.split("."):
                stored = stored[int(key) if key.isdecimal() else key]
            assert stored == value or str(stored).lower() == value


@pytest.mark.parametrize("kind", SHAPES)
def test_each_kind_starts_without_a_warning_that_it_could_avoid(kind):
    result = solve(SHAPES[kind])
    said = {found.code for found in result.diagnostics if found.severity != "info"}
    assert said == ({"overhang", "supports-aloft"} if kind == "site" else set())  # every site's edges are arches


def test_a_table_of_sections_sizes_the_design_in_view(page):
    open_design(page, {"name": "Small", "grid": {"divisions": [4, 4]}, "sizing": {"method": "none"}})
    open_file(page, "<b>.CSV", b"type;d;t;finish\nCHS;219,1;8;cold\nIPE;200;6;")
    expect(page.locator("body")).to_contain_text("1 row of <b>.CSV (line 3)", timeout=60_000)
    design = json.loads(page.evaluate("sessionStorage.getItem('design')"))
    assert (design["name"], design["sizing"]["method"]) == ("Small", "safe")
    assert design["checks"]["catalogue"][0] == {"shape": "CHS", "depth": 219.1, "wall": 8, "finish": "cold"}


def test_square_tubes_stay_square_with_a_table_that_has_some(page):
    small = {"name": "Small", "grid": {"divisions": [4, 4]}, "sizing": {"method": "none"}}
    open_design(page, small | {"section": {"shape": "SHS"}})
    open_file(page, "stock.csv", b"type,h,b,t\nRHS,200,100,8\nSHS,200,200,8")
    expect(page.locator("body")).to_contain_text("1 of the catalogue's sections", timeout=60_000)
    assert json.loads(page.evaluate("sessionStorage.getItem('design')"))["section"]["shape"] == "SHS"


def test_a_vault_is_trimmed_and_a_mesh_is_taken_for_a_drawn_shape(page):
    def shows(design):
        expect(page.locator("#details")).to_contain_text(f"{len(preview(design).members)} members", timeout=30_000)
        settled(page)

    page.click("button[value=extrusion]")
    vault = SHAPES["extrusion"].to_data()
    shows(vault)
    control(page, "trim").locator("input").check()
    shows(vault | {"trim": {"level": 1300}})
    control(page, "trim.outline").locator("input[type=checkbox]").check()
    shows(vault | {"trim": {"outline": [[2400, 4100], [11600, 4100], [11600, 19900], [2400, 19900]]}})

    vertices, faces = dense_mesh(pillow, 6)
    mesh = {"kind": "mesh", "vertices": (1000 * vertices).tolist(), "faces": faces.tolist()}
    open_design(page, {"name": "Drawn", "surface": mesh, "sizing": {"method": "none"}})
    page.click("button[value=freeform]")
    settled(page)
    type_in(page, "surface.bay", "3")
    shows({"surface": mesh | {"kind": "freeform", "bay": 3000}})


def drawn(page, name):
    """The trace of this name, once the view has it."""
    found = f"document.querySelector('.viewer-plot').data.find(trace => trace.name === '{name}')"
    return page.wait_for_function(f"() => {found}?.x").json_value()


def stored(page):
    return json.loads(page.evaluate("sessionStorage.getItem('design')"))


def test_a_drag_is_one_step_to_undo_and_keys_without_a_control_survive(page):
    given = SMALL | {"name": "Steps", "material": {"poisson": 0.25}, "joints": {"in_surface": "800 kN m/rad"}}
    open_design(page, given)
    slider = control(page, "surface.scale").locator("input[type=range]")
    slider.hover()
    page.mouse.down()
    page.mouse.move(slider.bounding_box()["x"] + 40, slider.bounding_box()["y"] + 10, steps=3)
    page.mouse.up()
    type_in(page, "surface.a0", "3")
    last = stored(page)
    for _ in range(2):
        page.keyboard.press("Control+z")
    settled(page)
    assert Design.from_data(stored(page)) == Design.from_data(given)
    page.keyboard.press("Control+Shift+z")
    page.click("#redo")
    settled(page)
    assert stored(page) == last != given and last["joints"]["in_surface"] == "800 kN m/rad"
    expect(page.locator("#redo")).to_be_disabled()


def test_a_drawn_outline_shows_at_once_and_never_under_the_last_verdict(page):
    surface = {"kind": "outline", "boundary": [[0, 0], [8000, 0], [8000, 8000], [0, 8000]], "rise": 2000, "bay": 2500}
    open_design(page, {"name": "Walls", "surface": surface, "sizing": {"method": "none"}, "checks": {}})
    expect(page.locator("[data-key=checks]")).to_contain_text("Passes")
    page.click("#keep")
    held = []
    page.route("**/page/show*", lambda route: held.append(route), times=1)
    page.click(".pen:visible")
    drawing = page.locator(".boundary svg:visible")
    box = drawing.bounding_box()
    for x, y in ((0.2, 0.85), (0.8, 0.85), (0.8, 0.4), (0.5, 0.1), (0.2, 0.4), (0.2, 0.85)):
        drawing.click(position={"x": x * box["width"], "y": y * box["height"]})
    until(lambda: page.evaluate("true") and held)
    page.wait_for_selector("#viewer[data-drawn=shape]")
    design = Design.from_data(stored(page))
    assert len(design.surface.boundary) == 5 and design.surface.boundary[0][1] == design.surface.boundary[1][1]
    expect(page.locator("[data-key=span] dd")).to_contain_text(f"{span(preview(design)) / 1000:.3g}")
    assert page.locator("[data-key=checks] dd").text_content() == f"Checking…{PASSES}"  # the second is the kept one's
    assert page.locator("[data-key=checks] .kept").text_content() == PASSES and drawn(page, "kept")
    held[0].continue_()
    settled(page)
    page.click("#swap")
    settled(page)
    assert stored(page)["surface"]["boundary"] == surface["boundary"]
    page.click("#drop")


def test_an_elevation_has_no_perspective(page):
    surface = {"kind": "extrusion", "span": 10000, "rise": 3000, "length": 40000}
    open_design(page, {"name": "Tunnel", "surface": surface, "grid": {"divisions": [8, 10]}})
    page.click("[data-view=front]")
    page.wait_for_function(f"() => {CAMERA}.projection.type === 'orthographic'")
    page.mouse.move(0, 0)
    page.add_style_tag(content=".viewer-legend { display: none }")
    painted(page)
    coloured = np.ptp(pixels(page.locator(".viewer-plot")), axis=2) > 25
    page.evaluate("document.head.lastChild.remove()")
    # Every arch hides behind the first, so the line up the middle crosses members once, at the crown.
    rows = np.flatnonzero(coloured[50:, coloured.shape[1] // 2 - 2 : coloured.shape[1] // 2 + 2].any(axis=1))
    assert 0 < np.ptp(rows) < 0.04 * np.ptp(np.flatnonzero(coloured[50:].any(axis=0)))


def test_a_doubt_is_shown_in_the_view_and_settled_or_accepted(page):
    dome = SHAPES["revolution"].updated({"supports.nodes": "boundary", "grid.divisions": [3, 8], "target.i0": 0})
    open_design(page, dome.updated({"name": "Ring", "sizing.method": "none", "checks": {}}).to_data())
    doubt = page.locator("#notices .bad", has_text="upper ring")
    assert len(drawn(page, "marked nodes")) == 8
    doubt.get_by_text("Accept", exact=True).click()
    settled(page)
    assert stored(page)["checks"]["accept"] == ["upper-ring-supported"] and not doubt.count()
    page.click("#notices button:text('Reopen')")
    doubt.locator("button", has_text="Held at: The base").click()
    settled(page)
    assert stored(page)["supports"]["nodes"] == "base" and not doubt.count()


def test_no_click_leaves_a_design_refused(page):
    """The page's own rules make the changes, on a draft that is not shown."""
    page.evaluate(CLICKER)
    random, data = np.random.default_rng(1), page.evaluate("clicker.design")
    for _ in range(CLICKS):
        design = Design.from_data(data)
        catalogue_sections(design)
        plain = {"sizing.method": "none", "checks": None, "glazing": None}
        reply = json.loads(_reply(solve, design.updated(plain)).body) | {"design": design.to_data()}
        shown = [
            it for panel in PANELS if panel.suits(reply["design"]) for it in panel.controls if it.suits(reply["design"])
        ]
        clicks = [(it.kind, it.path, value) for it in shown for value in it.options if it.path != "material.grade"]
        clicks += [("toggle", it.path, None) for it in shown if it.kind == "toggle"]
        clicks += [("choice", "material.grade", grade) for grade in ("S235", "S460", "GL24h")]
        clicks = [clicks[index] for index in random.permutation(len(clicks)) if clicks[index][1][:6] != "output"]
        data, click = page.evaluate("([reply, clicks]) => clicker.click(reply, clicks)", [reply, clicks])
        print(click)  # shown on a failure
        data = json.loads(data)


def test_limits_for_glass_are_switched_on_and_a_hover_gives_a_panels_racking(page):
    design = SMALL | {"name": "Glazed", "sizing": {"method": "none", "radius": 90}, "checks": {"collapse": False}}
    open_design(page, design)
    control(page, "glazing").locator("input").check()
    expect(page.locator("#notices")).to_contain_text("“Longest side” allows 3 m")
    page.select_option(".viewer-colour", "racking")
    page.wait_for_selector("#viewer[data-drawn=racking]")
    page.locator("#viewer").hover()
    panel, racking = re.search(r"P(\d+).*Racking\s+(\S+)", page.inner_text(".viewer-tip"), re.S).groups()
    assert float(racking) == pytest.approx(1000 * solve(design).glazing.racking[int(panel)], rel=0.01)
    control(page, "checks").locator("input").uncheck()
    expect(page.locator("#headlines")).to_contain_text("Unchecked")


def test_a_taller_wall_is_set_on_the_page_and_a_pass_says_what_it_leaves_out(page):
    roof = {"kind": "extrusion", "span": "6 m", "rise": "1.5 m", "length": "6 m"}
    open_design(page, {"name": "Walled", "surface": roof, "grid": {"divisions": [4, 4]}, "checks": {}})
    expect(page.locator("[data-key=checks] dd")).to_contain_text("Passes, without drifts or wind")
    with page.expect_request(lambda request: '"height":2500' in (request.post_data or ""), timeout=20_000):
        page.check("[data-path='checks.taller_walls'] input")
        box = page.locator("[data-path='checks.taller_walls.0.height'] input").last
        box.fill("2.5")
        box.press("Enter")
    settled(page)
