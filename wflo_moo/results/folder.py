"""The folder that one run writes, claimed before the run so that no result is lost after it."""

import json
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

from wflo_moo.errors import InputError
from wflo_moo.io.folders import file_name, sole_writer, writing_to
from wflo_moo.plots.style import FORMATS

DEFAULT_PARENT = Path("results")
LOCK = ".running"
UNFINISHED = "unfinished"  # for a stopped run that was to replace or extend a finished one
CHECKPOINTS = "checkpoints"
FIGURES = ("front", "layout", "wake_field", "cables", "convergence")
TABLES = (
    *("layout", "turbine_yields", "cables", "history"),
    *("front", "layouts", "comparison", "compared_layouts"),
)
FILES = (
    *("result.json", "front.html", "layout.geojson", "layout.windio.yaml"),
    *("map.geojson", "map.kml", "layout.foxes.yaml"),
    *(f"{name}.csv" for name in TABLES),
    *(f"{name}.{suffix}" for name in FIGURES for suffix in FORMATS),
)


@contextmanager
def claim_folder(
    out: Path | None, default: Path | None, *, overwrite: bool = False
) -> Iterator[Path]:
    """Hold ``out``, or else a new folder: ``default``, numbered if that exists.

    A folder with earlier results is refused unless ``overwrite``. One made here is removed again
    if it stays empty.
    """
    wanted = DEFAULT_PARENT if out is None else out.expanduser()
    with writing_to(wanted):
        if wanted.exists() and not wanted.is_dir():
            raise InputError(f"{wanted} is a file, not a folder; choose another with --out.")
        made = [path for path in (wanted, *wanted.parents) if not path.exists()]
        wanted.mkdir(parents=True, exist_ok=True)
        folder = wanted
        if out is None and default is not None:
            made.insert(0, folder := _new_folder(default))
    with ExitStack() as cleanup:
        busy = f"Another run is writing to {wanted}; choose another --out."
        with sole_writer(folder / LOCK, busy):
            cleanup.callback(_tidy, folder, made)
            if not overwrite:
                _check_unused(folder)
            for draft in [*folder.glob(".draft-*"), *folder.glob(f"{CHECKPOINTS}/.draft-*")]:
                draft.unlink()  # left by a run that was killed
            yield folder


def clear_results(folder: Path) -> None:
    """Remove an earlier run's files, and only those, so that two runs never mix."""
    for file in FILES:
        (folder / file).unlink(missing_ok=True)
    if (folder / UNFINISHED / "result.json").exists():
        clear_results(folder / UNFINISHED)
        with suppress(OSError):
            (folder / UNFINISHED).rmdir()


def checkpoint_path(folder: Path, compared: str | None) -> Path:
    """Where the checkpoint of the main run lies, or that of a ``compared`` method."""
    name = "run" if compared is None else f"compared-{file_name(compared)}"
    return folder / CHECKPOINTS / f"{name}.zip"


def clear_checkpoints(folder: Path) -> None:
    """Remove an earlier run's checkpoints."""
    for path in checkpoint_path(folder, None), *folder.glob(f"{CHECKPOINTS}/compared-*.zip"):
        path.unlink(missing_ok=True)
    with suppress(OSError):
        (folder / CHECKPOINTS).rmdir()


def default_folder(name: str, tail: str) -> Path:
    """A folder under ./results; a long ``name`` is cut so that the ``tail`` survives."""
    parts = (re.sub(r"[^\w-]+", "-", part)[:50].strip("-") for part in (name, tail))
    return DEFAULT_PARENT / "-".join(filter(None, parts))


def holds_run(folder: Path) -> bool:
    """Whether a folder has a result or a checkpoint to go on from."""
    return (folder / "result.json").exists() or checkpoint_path(folder, None).exists()


def holds_finished(folder: Path) -> bool:
    """Whether a folder has the result of a run that reached its end."""
    with suppress(OSError, ValueError, AttributeError):
        return json.loads((folder / "result.json").read_bytes()).get("finished", True)
    return False


def _check_unused(folder: Path) -> None:
    if checkpoint_path(folder, None).exists() and not holds_finished(folder):
        raise InputError(
            f"{folder} holds an unfinished run; add --resume to go on with it, or --overwrite."
        )
    if earlier := [file for file in FILES if (folder / file).exists()]:
        raise InputError(
            f"{folder} already holds {earlier[0]}; choose another --out, or add --overwrite."
        )


def _tidy(folder: Path, made: list[Path]) -> None:
    with suppress(OSError):
        (folder / LOCK).unlink(missing_ok=True)
        for path in made:
            path.rmdir()


def _new_folder(wanted: Path) -> Path:
    numbers = count(2)
    folder = wanted
    while True:
        try:
            folder.mkdir()
        except FileExistsError:
            folder = wanted.with_name(f"{wanted.name}-{next(numbers)}")
        else:
            return folder
