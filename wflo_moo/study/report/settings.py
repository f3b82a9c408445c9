"""Tables of what was run, and of what was not."""

from collections.abc import Iterator, Mapping

import pandas as pd

from wflo_moo.study.report.stored_runs import StoredRuns
from wflo_moo.study.report.tables import ReportTable


def settings_tables(results: StoredRuns) -> Iterator[ReportTable]:
    """The entries, budgets and versions behind the results."""
    entries = [
        (role, labels[place], settings[role]["name"], _listed(settings[role]["options"]))
        for place, role in enumerate(("problem", "algorithm"))
        for labels, settings in results.settings.items()
    ]
    frame = pd.DataFrame(entries, columns=["kind", "label", "name", "options"]).drop_duplicates()
    yield ReportTable(
        "settings", "What was run; options that are not listed have their defaults.", frame
    )

    budgets = [(*labels, _budget(settings)) for labels, settings in results.settings.items()]
    frame = pd.DataFrame(budgets, columns=["problem", "algorithm", "budget"])
    if frame["budget"].nunique() == 1:
        frame = frame[:1].assign(problem="all", algorithm="all")
    yield ReportTable("budgets", "The budget of a run, and the study's seed.", frame)

    if versions := [(name, ", ".join(sorted(used))) for name, used in results.versions.items()]:
        frame = pd.DataFrame(versions, columns=["package", "version"])
        yield ReportTable("versions", "What made the runs.", frame)


def caveat_tables(results: StoredRuns) -> Iterator[ReportTable]:
    """The runs that are left out, and those that count although their code has changed."""
    if len(results.unfinished):
        groups = results.unfinished.groupby(["problem", "algorithm", "reason"], sort=False)
        caption = "These runs are left out of every table. Running the study again does them."
        yield ReportTable("unfinished", caption, groups.size().rename("runs").reset_index())
    changes = [
        (*labels, each["change"])
        for labels, kept in results.kept.items()
        for each in kept
        if each["change"]
    ]
    if changes:
        frame = pd.DataFrame(changes, columns=["problem", "algorithm", "change"]).drop_duplicates()
        caption = "Runs from before these changes were kept on request, and count in every table."
        yield ReportTable("kept", caption, frame)


def _budget(settings: Mapping[str, object]) -> str:
    names = [name for name in ("evals", "time", "seed") if settings[name] is not None]
    return _listed({name: settings[name] for name in names})


def _listed(options: Mapping[str, object]) -> str:
    return ", ".join(f"{name}={value}" for name, value in options.items())
