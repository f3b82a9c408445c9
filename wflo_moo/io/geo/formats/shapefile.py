"""ESRI shapefiles: a .shp with the files beside it, loose or in a zip archive."""

from pathlib import Path, PurePosixPath

from wflo_moo.errors import InputError, unknown, warn
from wflo_moo.io.geo.features import Layer
from wflo_moo.io.geo.formats.gdal import MAX_LAYERS, read_layer, scratch_folder
from wflo_moo.io.text.archive import read_checkpoint
from wflo_moo.io.text.source import MAX_MB, read_bytes, split_part

_SUFFIXES = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_SIGNATURE = b"\x00\x00\x27\x0a"


def read_shapefile(path: Path) -> list[Layer]:
    """The shapefile of which ``path`` is any part."""
    read_bytes(path)  # refuses a missing one by the name that was given
    parts = {}
    for suffix in _SUFFIXES:
        for file in path.with_suffix(suffix), path.with_suffix(suffix.upper()):
            if suffix not in parts and file.is_file() and file.stat().st_size > 2:
                parts[suffix] = read_bytes(file)
    return [_layer(path, path.stem, parts)]


def read_zipped_shapefiles(path: Path) -> list[Layer]:
    """Each shapefile in the archive, or the one named as in site.zip:lease."""
    file, chosen = split_part(path)
    by_stem: dict[str, dict[str, bytes]] = {}
    for name, content in read_checkpoint(file).items():
        member = PurePosixPath(name.replace("\\", "/"))
        if (suffix := member.suffix.lower()) in _SUFFIXES and content:
            by_stem.setdefault(str(member.with_suffix("")), {})[suffix] = content
    stems = [stem for stem, parts in by_stem.items() if ".shp" in parts]
    if not stems:
        raise InputError("there is no shapefile in this archive; unpack it, and give the file.")
    short = [stem.rpartition("/")[2] for stem in stems]
    layers = dict(zip(short if len(set(short)) == len(short) else stems, stems, strict=True))
    if chosen is not None and chosen not in layers:
        raise unknown("layer", chosen, layers)
    if chosen is None and len(layers) > MAX_LAYERS:
        raise InputError(f"it has more than the limit of {MAX_LAYERS} layers; name one.")
    return [_layer(path, name, by_stem[layers[name]]) for name in ([chosen] if chosen else layers)]


def _layer(path: Path, name: str, parts: dict[str, bytes]) -> Layer:
    for suffix in ".shp", ".shx":
        if suffix not in parts:
            raise InputError(f"{name}{suffix} is missing; a shapefile's parts must stay together.")
        if not parts[suffix].startswith(_SIGNATURE):
            raise InputError(f"{name}{suffix} is not part of a shapefile, whatever its name.")
    if max(map(len, parts.values())) > MAX_MB * 2**20:
        raise InputError(f"a part of {name} is larger than the limit of {MAX_MB} MB.")
    if int.from_bytes(parts[".shp"][24:28]) * 2 > len(parts[".shp"]):  # its length, in words
        raise InputError(f"{name}.shp is cut short; copy it again.")
    if ".prj" in parts:  # other letters can only be in names, where pyogrio fails on them
        parts[".prj"] = parts[".prj"].decode("ascii", "ignore").encode()
    with scratch_folder() as folder:
        for suffix, content in parts.items():
            (folder / f"layer{suffix}").write_bytes(content)
        layer = read_layer(folder / "layer.shp", name)
    if layer.crs is None:
        warn(
            f"{path}: no {name}.prj states a projection, so the coordinates are taken as the "
            "site's metres, or as degrees if they look so."
        )
    return layer
