"""KML and its zipped form KMZ, as Google Earth saves them. Links in them are never followed."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from wflo_moo.errors import InputError, unknown, warn
from wflo_moo.farm.arrays import Floats
from wflo_moo.io.geo import projection
from wflo_moo.io.geo.drawing import polygon
from wflo_moo.io.geo.features import Feature, Layer
from wflo_moo.io.text.archive import read_checkpoint
from wflo_moo.io.text.fields import Field
from wflo_moo.io.text.source import MAX_MB, decode, read_text, split_part
from wflo_moo.io.text.xml_file import parse_xml

_NAMED = ("Document", "Folder", "Placemark")


def read_kml(path: Path) -> list[Layer]:
    """Every placemark, or those of the folder or placemark named as in farm.kml:Turbines."""
    file, part = split_part(path)
    return _read(path, read_text(file), part)


def read_kmz(path: Path) -> list[Layer]:
    """As `read_kml`, for the archive's main document."""
    file, part = split_part(path)
    members = read_checkpoint(file)
    names = [name for name in members if name.lower().endswith(".kml")]
    if not names:
        raise InputError("there is no KML file in this archive.")
    main = min(names, key=lambda name: (name.lower() != "doc.kml", name.count("/")))
    if len(members[main]) > MAX_MB * 2**20:
        raise InputError(f"its {main} is larger than the limit of {MAX_MB} MB.")
    if len(names) > 1:
        warn(f"{path}: of its {len(names)} KML files, only {main} is read.")
    return _read(path, decode(path, members[main]), part)


def _read(path: Path, text: str, part: str | None) -> list[Layer]:
    root = parse_xml(path, text)
    for element in root.iter():  # the namespace varies with the version
        element.tag = element.tag.rpartition("}")[2]
    roots = [root] if part is None else _named(root, part)
    placemarks = _outermost(roots, ("Placemark",))
    by_placemark = [_features(placemark) for placemark in placemarks]
    features = [feature for own in by_placemark for feature in own]
    if features and (n_empty := by_placemark.count([])):
        warn(f"{path}: {n_empty} placemarks have no point, line or polygon, and are dropped.")
    if list(_outermost(roots, ("NetworkLink",))):
        remedy = "links are not followed; save what they show as a file of its own."
        if not features:
            raise InputError(f"it only links to other files, and {remedy}")
        warn(f"{path}: it also links to other files, but {remedy}")
    return [Layer(features, projection.DEGREES)]


def _named(root: Element, part: str) -> list[Element]:
    names = {e: e.findtext("name", "").strip() for e in root.iter() if e.tag in _NAMED}
    found = [element for element, name in names.items() if name == part]
    if not found:
        raise unknown("folder or placemark", part, list(filter(None, names.values()))[:100])
    return found


def _outermost(roots: list[Element], tags: tuple[str, ...]) -> Iterator[Element]:
    """Each element with one of ``tags`` once, in the file's order, however deep it lies."""
    waiting = roots[::-1]
    seen = set()
    while waiting:
        element = waiting.pop()
        if element not in seen:
            seen.add(element)
            if element.tag in tags:
                yield element
            else:
                waiting += reversed(element)


def _features(placemark: Element) -> list[Feature]:
    name = placemark.findtext("name", "").strip()
    stated = {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    stated |= {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}
    properties = {key: text.strip() for key, text in stated.items() if text and text.strip()}
    what = f"the placemark {name[:40]!r}" if name else "a placemark"
    elements = _outermost([placemark], ("Point", "LineString", "LinearRing", "Polygon"))
    drawn = [element for element in elements if element.findtext(".//coordinates", "").strip()]
    return [Feature(_shape(e, what), Field({"name": name} | properties, name)) for e in drawn]


def _shape(element: Element, what: str) -> shapely.Geometry:
    if element.tag == "Point":
        return shapely.Point(_vertices(element, what, 1)[0])
    if element.tag == "LineString":
        return shapely.LineString(_vertices(element, what, 2))
    if element.tag == "LinearRing":
        return polygon(_vertices(element, what, 1), what)
    outer = element.find("outerBoundaryIs/LinearRing")
    if outer is None:
        raise InputError(f"a polygon of {what} has no outerBoundaryIs.")
    rings = [outer, *element.findall("innerBoundaryIs/LinearRing")]
    outline, *holes = (polygon(_vertices(ring, what, 1), what).exterior for ring in rings)
    return shapely.Polygon(outline, holes)


def _vertices(element: Element, what: str, at_least: int) -> Floats:
    text = " ".join(element.findtext("coordinates", "").split())
    tuples = [item.rstrip(",").split(",") for item in re.sub(" ?, ?", ",", text).split()]
    is_whole = len(tuples) >= at_least and all(len(item) in (2, 3) for item in tuples)
    try:
        vertices = np.array([item[:2] for item in tuples], dtype=float)
    except ValueError:
        is_whole = False
    if not is_whole or not projection.could_be_degrees(vertices):
        raise InputError(
            f"{what} needs {at_least} or more positions as longitude,latitude, not {text[:40]!r}."
        )
    return vertices
