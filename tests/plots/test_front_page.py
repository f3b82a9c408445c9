import numpy as np
import pytest

from tests.plots.browser import CHROMIUM, Browser
from wflo_moo import InputError
from wflo_moo.farm import Layout, Site
from wflo_moo.io import read_layout
from wflo_moo.objectives import Cable, Cost, Land, Power
from wflo_moo.plots import write_front_page
from wflo_moo.problems.forms import Quantity

MARKUP = '</script><b id="bold">&amp; "蛾"'
VALUES = [[1, 100], [2, 250], [4, 400], [8, 450.125]]


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    if CHROMIUM is None:
        pytest.skip("no Chromium")
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def browser(chromium):
    yield chromium
    assert chromium.seen("Runtime.exceptionThrown") + chromium.seen("Log.entryAdded") == []


def layout_of(count, seed=0, **columns):
    return Layout(*np.random.default_rng(seed).uniform(5e6, 5.001e6, (2, count)), **columns)


@pytest.fixture
def page(browser, tmp_path):
    layouts = [
        layout_of(count, turbine=["=a, b", "c"][:count] + ["c"] * (count - 2))
        for count in (1, 2, 4, 8)
    ]
    path = write_front_page(
        tmp_path / "front.html",
        VALUES,
        [Cost(), Power()],
        layouts=layouts,
        site=Site([[5e6, 5e6], [5.001e6, 5e6], [5.001e6, 5.001e6], [5e6, 5.001e6]]),
        columns=["x", "y", "turbine"],
        details={"Efficiency [%]": [100, 99, 90, 80]},
        picked=1,
        compared={"mfo": [3, 300], "baseline": [6, 200]},
        compared_layouts={"mfo": layout_of(3, turbine=["c"] * 3)},
    )
    browser.open(path)
    return layouts


def shown(browser):
    return *browser.texts("#name"), len(browser.texts("#turbines circle"))


def test_pointing_shows_a_layout_and_clicking_keeps_it(browser, page):
    assert shown(browser) == ("Point 1 (picked)", 2)
    browser.point_at(".point", 3)
    assert shown(browser) == ("Point 3", 8)
    assert browser.texts("#numbers td") == ["8", "450.125", "8", "80"]
    browser.point_at("h1")
    assert shown(browser) == ("Point 1 (picked)", 2)
    browser.click(".point", 2)
    browser.point_at("h1")
    assert shown(browser) == ("Point 2", 4)
    urls = [each["request"]["url"] for each in browser.seen("Network.requestWillBeSent")]
    assert all(url.startswith(("file:", "data:")) for url in urls)


def test_the_keyboard_reaches_every_point(browser, page):
    for _ in range(4):
        browser.press("Tab", 9)
    browser.press("Home")
    visited = []
    for _ in range(6):
        visited.append(shown(browser))
        browser.press("ArrowRight")
    assert [count for _, count in visited] == [1, 2, 3, 4, 0, 8]
    assert visited[2][0] == "mfo"


def test_filters_hide_points_and_can_be_cleared(browser, page):
    browser.type_into("#filters input", 1, "4")  # cost at most
    browser.type_into("#filters input", 2, "260")  # power at least
    assert browser.texts("#shown") == ["1 of 4 points"]
    assert shown(browser) == ("Point 2", 4)
    browser.type_into("#filters input", 0, "5")
    assert shown(browser) == ("No point", 0)
    browser.click("#clear")
    assert len(browser.texts(".point")) == 4


def test_a_downloaded_layout_is_exact(browser, page, tmp_path):
    browser.click(".point", 2)
    path = browser.download("#download", tmp_path)
    layout = read_layout(path)
    assert path.name == "layout-2.csv"
    assert layout.points.tolist() == page[2].points.tolist()
    assert layout.turbine == page[2].turbine


def test_users_text_stays_text_and_a_front_needs_no_farm(browser, tmp_path):
    objectives = [Quantity("f", MARKUP), Cost(), Cable(), Land()]
    values = np.random.default_rng(1).random((30, 4))
    path = tmp_path / "front.html"
    write_front_page(path, values, objectives, compared={MARKUP: values[0] + 1}, title=MARKUP)
    browser.open(path)
    assert browser.texts("#bold, #map") == []
    assert browser.texts("h1, #legend button, #numbers tr:first-child th") == [MARKUP] * 3
    assert browser.texts("#colour :checked") == ["Cable length [m]"]

    browser.press("Tab", 9)
    browser.press("End", 35)  # the last objective goes across
    browser.click(".point", 29)
    assert browser.texts("#name") == [f"Point {values[:, 3].argmax()}"]


def test_many_large_layouts_take_little_more_than_their_numbers(browser, tmp_path):
    layouts = [layout_of(300, seed) for seed in range(200)]
    values = np.column_stack([range(200), range(200)])
    path = write_front_page(tmp_path / "front.html", values, [Cost(), Power()], layouts=layouts)
    browser.open(path)
    assert path.stat().st_size < 20 * 300 * 200
    assert browser.value("document.querySelectorAll('*').length") < 1200


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"layouts": [layout_of(1)]}, "4 points but 1 layouts"),
        ({"picked": 4}, "picked row"),
        ({"compared": {"mfo": [1, 2, 3]}}, "mfo needs a value for each"),
        ({"details": {"Noise": [1]}}, "Noise needs a number for each"),
    ],
)
def test_data_that_do_not_fit_are_refused(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        write_front_page(tmp_path / "front.html", VALUES, [Cost(), Power()], **options)
