import json

import numpy as np
import pytest
from pyproj import Geod, Transformer

from wflo_moo import InputError, InputWarning
from wflo_moo.farm import Circle, Layout
from wflo_moo.io import read_layout, read_points, read_site, write_geojson
from wflo_moo.io.geo.sites import ShapeSource

pytestmark = pytest.mark.filterwarnings("error::wflo_moo.InputWarning")

LEASE = [[8.0, 55.0], [8.1, 55.0], [8.1, 55.05], [8.0, 55.05]]
WRECK = [[8.02, 55.01], [8.04, 55.01], [8.04, 55.02]]
SQUARE = [[0, 0], [1000, 0], [1000, 1000], [0, 1000]]
TO_UTM = Transformer.from_crs(4326, 32632, always_xy=True)


def true_area(ring):
    return abs(Geod(ellps="WGS84").polygon_area_perimeter(*np.transpose(ring))[0])


def in_utm(ring):
    return np.column_stack(TO_UTM.transform(*np.transpose(ring))).tolist()


def geojson(path, kind, coordinates, **members):
    path.write_text(json.dumps({"type": kind, "coordinates": coordinates, **members}))
    return path


def table(path, header, rows):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    return path


@pytest.fixture
def lease(tmp_path):
    return geojson(tmp_path / "lease.geojson", "Polygon", [[*LEASE, LEASE[0]]])


@pytest.mark.parametrize("header", ["lon,lat", "x,y", "Latitude,Longitude"])
def test_degrees_are_projected_alike_and_true_to_scale(tmp_path, lease, header):
    rows = [row[::-1] for row in WRECK] if header.startswith("Lat") else WRECK
    wreck = table(tmp_path / "wreck.csv", header, rows)
    site = read_site(lease, wreck)
    assert site.polygon.area == pytest.approx(true_area(LEASE) - true_area(WRECK), rel=1e-5)
    corners = read_points(wreck, site.crs)
    np.testing.assert_allclose(
        np.sort(corners, 0), np.sort(np.unique(site.exclusions[0].exterior.coords, axis=0), 0)
    )
    lone = read_points(table(tmp_path / "house.csv", header, rows[:1]), site.crs)
    np.testing.assert_allclose(lone, corners[:1])


def test_y_points_to_true_north_even_at_the_date_line(tmp_path):
    ring = [[179.95, -40], [-179.95, -40], [-179.95, -39.9], [179.95, -39.9]]
    site = read_site(geojson(tmp_path / "a.geojson", "Polygon", [ring]))
    assert site.polygon.area == pytest.approx(true_area(ring), rel=1e-5)
    meridian = read_points(
        table(tmp_path / "m.csv", "lon,lat", [[180, -40], [180, -39.9]]), site.crs
    )
    assert meridian[:, 0] == pytest.approx([0, 0], abs=1e-6)


def test_metres_beside_degrees_need_their_projection_named(tmp_path, lease):
    wreck = table(tmp_path / "wreck.csv", "x,y", in_utm(WRECK))
    with pytest.raises(InputError, match=r"wreck.csv: it is in metres.*site.crs"):
        read_site(lease, wreck)
    site = read_site(lease, wreck, crs="EPSG:32632")
    assert site.polygon.area == pytest.approx(true_area(LEASE) - true_area(WRECK), rel=1e-3)
    with pytest.raises(InputError, match=r"lease.geojson: its coordinates are degrees.*site.crs"):
        read_site(wreck, lease)
    for crs, message in [("EPSG:4326", "in metres"), ("EPSG:0", "Unknown projection")]:
        with pytest.raises(InputError, match=message):
            read_site(lease, crs=crs)


def test_web_mercator_is_not_taken_at_face_value(tmp_path):
    to_web = Transformer.from_crs(4326, 3857, always_xy=True)
    ring = np.column_stack(to_web.transform(*np.transpose(LEASE))).tolist()
    crs = {"type": "name", "properties": {"name": "EPSG:3857"}}
    site = read_site(geojson(tmp_path / "a.geojson", "Polygon", [ring], crs=crs))
    assert site.polygon.area == pytest.approx(true_area(LEASE), rel=1e-5)


def test_layouts_go_back_in_the_coordinates_that_were_given(tmp_path, lease):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32632"}}
    utm = geojson(tmp_path / "utm.geojson", "Polygon", [in_utm(LEASE)], crs=crs)
    for boundary, points, stated in [(lease, WRECK, None), (utm, in_utm(WRECK), crs)]:
        site = read_site(boundary)
        x, y = read_points(table(tmp_path / "t.csv", "x,y", points), site.crs).T
        write_geojson(tmp_path / "out.geojson", Layout(x, y, [80, 90, 99], turbine="abc"), site)
        written = json.loads((tmp_path / "out.geojson").read_text())
        positions = [feature["geometry"]["coordinates"] for feature in written["features"]]
        np.testing.assert_allclose(positions, points, rtol=1e-11)
        assert written.get("crs") == stated
        again = read_layout(tmp_path / "out.geojson", site.crs)
        np.testing.assert_allclose(again.points, np.column_stack([x, y]), atol=1e-6)
        assert (again.hub_height.tolist(), again.turbine) == ([80, 90, 99], ("a", "b", "c"))


def test_regions_holes_and_lines(tmp_path):
    far, hole = np.add(SQUARE, 2000).tolist(), [[100, 100, 5], [200, 100, 5], [200, 300, 5]]
    several = geojson(tmp_path / "a.geojson", "MultiPolygon", [[SQUARE, hole], [far]])
    assert read_site(several).polygon.area == 2e6 - 1e4
    with pytest.warns(InputWarning, match="open line is closed"):
        assert read_site(geojson(tmp_path / "b.geojson", "LineString", SQUARE)).polygon.area == 1e6
    cable = geojson(tmp_path / "c.geojson", "LineString", [[500, -900], [500, 1900]])
    assert read_site(several, ShapeSource(cable, buffer=50)).polygon.area == pytest.approx(
        2e6 - 11e4
    )
    with pytest.raises(InputError, match=r"c.geojson: it encloses no area.*`buffer`"):
        read_site(several, cable)


@pytest.mark.parametrize(
    ("header", "labels"),
    [("x,y,Region", "aaaaabbbbb"), ("x,y,id", "1111122222"), ("x,y,id", "0123456789")],
)
def test_a_table_can_hold_several_polygons(tmp_path, header, labels):
    ring = [*SQUARE, SQUARE[0]]
    vertices = [*ring, *np.add(ring, 2000).tolist()]
    rows = [[*vertex, label] for vertex, label in zip(vertices, labels, strict=True)]
    assert read_site(table(tmp_path / "a.csv", header, rows)).polygon.area == 2e6


def test_circles_and_exclusions_that_miss(tmp_path):
    square = table(tmp_path / "a.csv", "x,y", SQUARE)
    houses = table(tmp_path / "b.csv", "x,y,radius", [[500, 400, 100]])
    assert read_site(square, houses).exclusions == (Circle(500, 400, 100),)
    with pytest.warns(InputWarning, match="wholly outside"):
        read_site(square, table(tmp_path / "c.csv", "x,y", np.add(SQUARE, 5000)))
    with pytest.raises(InputError, match="exclusions cover it"):
        read_site(square, square)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "x,y\n0,0\n900,900\n900,0\n0,900\n", r"Self-intersection\[450 450\]"),
        ("a.csv", "x,y\n0,0\n900,900\n", "encloses no area"),
        ("a.csv", "x,y,zone\n0,0,a\n90,0,a\n90,90,a\n0,90,aa\n", "check the labels"),
        ("a.csv", "lon,lat\n8,95\n", "line 2: lat is 95"),
        ("a.geojson", '{"type": "Polygon",\n', "line 2: this is not valid JSON"),
        ("a.geojson", '{"type": "Polygon", "coordinates": [[[0, NaN]]]}', "array of numbers"),
        ("a.geojson", '{"type": "Topology"}', "no GeoJSON type"),
        ("a.geojson", '{"type": "FeatureCollection", "features": []}', "no shapes"),
        ("a.geojson", "[" * 100_000, "nested too deeply"),
        ("a.yaml", "boundaries: {polygons: [{x: [0, 1, 2], y: [0, 1]}]}", "3 of x but 2 of y"),
        ("a.dxf", "0\nSECTION", "convert it to GeoJSON"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read_site(tmp_path / name)
