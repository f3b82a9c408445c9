"""A checkpoint's file: a zip archive of a JSON header and packed values."""

import json
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from wflo_moo._support.plain import Record
from wflo_moo.errors import InputError
from wflo_moo.io.atomic import atomic_path
from wflo_moo.runs.checkpoint.packing import Node

FORMAT = 1
SECTIONS = ("progress", "state")

Packed = tuple[Node, bytes]


class Checkpoint(NamedTuple):
    """A ``header``, and by name the `SECTIONS` that could be packed."""

    header: Record
    sections: Mapping[str, Packed]

    def write(self, path: Path) -> None:
        with atomic_path(path) as draft, zipfile.ZipFile(draft, "w") as file:
            file.writestr("header.json", json.dumps({"format": FORMAT} | self.header))
            for name, (nodes, data) in self.sections.items():
                file.writestr(f"{name}.json", json.dumps(nodes, separators=(",", ":")))
                file.writestr(f"{name}.bin", data)


def read_checkpoint(path: Path) -> Checkpoint | None:
    """The checkpoint at ``path``, or None if there is none. The checksums of zip expose damage."""
    try:
        with zipfile.ZipFile(path) as file:
            if any(each.compress_type != zipfile.ZIP_STORED for each in file.infolist()):
                raise damaged(path)  # what is read is thus no larger than the file
            header = json.loads(file.read("header.json"))
            is_newer = header["format"] > FORMAT
            sections = {
                name: (json.loads(file.read(f"{name}.json")), file.read(f"{name}.bin"))
                for name in SECTIONS
                if not is_newer and f"{name}.json" in file.namelist()
            }
    except FileNotFoundError:
        return None
    except Exception as error:  # zipfile has many ways to fail
        raise damaged(path) from error
    if is_newer:
        raise InputError(
            f"{path} has format {header['format']}, but this wflo-moo reads up to {FORMAT}; "
            "upgrade it."
        )
    return Checkpoint(header, sections)


def damaged(path: Path) -> InputError:
    """The error for a checkpoint that cannot be used at all."""
    return InputError(f"{path} is damaged; delete it to do that part of the run again.")
