"""Edges keep their course when they are projected, on the way in and on the way out."""

import json

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from wflo_moo import InputError, InputWarning
from wflo_moo.farm import Layout, Site
from wflo_moo.io import read_layout, read_site, write_map
from wflo_moo.io.geo.sites import ShapeSource

pytestmark = pytest.mark.filterwarnings("error::wflo_moo.InputWarning")

UTM = "EPSG:32631"


def saved(path, shape):
    path.write_text(shapely.to_geojson(shape))
    return path


def course(line, source, target, step):
    """Many points along a line that is straight in ``source``."""
    move = Transformer.from_crs(source, target, always_xy=True).transform
    return shapely.points(*move(*shapely.get_coordinates(line.segmentize(step)).T))


@pytest.mark.parametrize("crs", [None, UTM])
@pytest.mark.parametrize("south", [55, -0.5])
def test_outlines_holes_and_exclusions_follow_their_parallels(tmp_path, crs, south):
    outline = shapely.Polygon([(2, south), (4, south), (4, south + 1)])
    lease = outline.difference(shapely.box(2.7, south + 0.1, 3.9, south + 0.15))
    lane = shapely.box(2.8, south + 0.2, 3.9, south + 0.25)
    site = read_site(saved(tmp_path / "a.json", lease), saved(tmp_path / "b.json", lane), crs=crs)
    true = course(lease.difference(lane).boundary, 4326, site.crs, 0.01)
    assert shapely.distance(site.polygon.boundary, true).max() < 0.3


def test_a_buffer_keeps_its_distance_along_a_line_and_round_its_ends(tmp_path):
    pipe = shapely.LineString([(2.5, 55.5), (3.5, 55.5)])
    lease = saved(tmp_path / "a.json", shapely.box(2, 55, 4, 56))
    site = read_site(lease, ShapeSource(saved(tmp_path / "b.json", pipe), buffer=5000))
    true = shapely.LineString(course(pipe, 4326, site.crs, 0.002))
    edge = shapely.points(site.exclusions[0].exterior.segmentize(50).coords)
    assert shapely.distance(true, edge) == pytest.approx(5000, abs=1)


def test_parcels_that_share_a_long_edge_still_meet(tmp_path):
    parcels = [shapely.box(2.1, 55, 3.9, 55.1), shapely.box(2.1, 55.1, 3.9, 55.2)]
    site = read_site(saved(tmp_path / "a.json", shapely.GeometryCollection(parcels)))
    assert [len(region.interiors) for region in site.regions] == [0]


def test_grid_north_far_from_true_north_gets_a_note(tmp_path):
    lease = saved(tmp_path / "a.json", shapely.box(5.45, 55, 5.55, 55.05))
    with pytest.warns(InputWarning, match=r"2\.0° east of true north.*add -2\.0°"):
        read_site(lease, crs=UTM)
    with pytest.warns(InputWarning, match=r"2\.9° west of true north"):
        read_site(lease, crs="EPSG:32632")


@pytest.mark.parametrize("name", ["map.geojson", "map.kml"])
def test_a_map_reads_back_as_the_same_layout_and_site(tmp_path, name):
    hole = shapely.box(490e3, 6105e3, 495e3, 6108e3)
    site = Site(shapely.box(470e3, 6100e3, 530e3, 6120e3), hole, crs=UTM)
    layout = Layout([480e3, 520e3], [6101e3, 6119e3], [90, 100], turbine=["<a & b>", "c"])
    cable = {
        "x1": 480e3,
        "y1": 6101e3,
        "x2": 500e3,
        "y2": 6110e3,
        "turbines": np.int64(1),
        "type": 0,
    }
    write_map(tmp_path / name, layout, site, cables=[cable], substations=[[500e3, 6110e3]])
    again = read_layout(tmp_path / name, UTM)
    np.testing.assert_allclose(again.points, layout.points, atol=1e-6, rtol=0)
    assert again.hub_height.tolist() == [90, 100]
    assert again.turbine == layout.turbine
    with pytest.warns(InputWarning, match="4 points or lines are dropped"):
        assert read_site(tmp_path / name, crs=UTM).polygon.hausdorff_distance(site.polygon) < 0.5


def test_geojson_follows_rfc_7946_even_at_the_date_line(tmp_path):
    site = Site(shapely.box(700e3, 5500e3, 800e3, 5520e3), crs="EPSG:32760")
    cable = {"x1": 710e3, "y1": 5510e3, "x2": 790e3, "y2": 5510e3, "turbines": 1, "type": "95 mm²"}
    write_map(tmp_path / "map.geojson", Layout([710e3], [5510e3]), site, cables=[cable])
    document = json.loads((tmp_path / "map.geojson").read_text())
    assert "crs" not in document
    boundary, line, _ = (shapely.geometry.shape(f["geometry"]) for f in document["features"])
    assert document["features"][1]["properties"] == {
        "kind": "cable",
        "turbines": 1,
        "type": "95 mm²",
    }
    assert [part.exterior.is_ccw for part in boundary.geoms] == [True, True]
    assert all(part.bounds[2] - part.bounds[0] < 1 for part in [*boundary.geoms, *line.geoms])
    drawn = course(line, 4326, site.crs, 0.001)
    assert shapely.get_y(drawn) == pytest.approx(5510e3, abs=0.3)


def test_a_map_needs_a_projection_and_a_known_ending(tmp_path):
    with pytest.raises(InputError, match=r"site\.crs"):
        write_map(tmp_path / "a.kml", Layout([1], [1]), Site.rectangle(9, 9))
    with pytest.raises(InputError, match=r"\.geojson or \.kml"):
        write_map(tmp_path / "a.shp", Layout([1], [1]), Site.rectangle(9, 9, crs=UTM))
