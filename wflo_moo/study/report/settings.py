"""Tables of what was run, and of what was not."""

from collections.abc import Iterator, Mapping

import pandas as pd

from wflo_moo.study.report.scored_runs import ScoredRuns
from wflo_moo.study.report.tables import ReportTable


def settings_tables(results: ScoredRuns) -> Iterator[ReportTable]:
    """The entries, budgets and versions behind the results."""
    entries = [
        (role, labels[place], settings[role]["name"], _listed(_options(results, labels, role)))
        for place, role in enumerate(("problem", "algorithm"))
        for labels, settings in results.settings.items()
    ]
    frame = pd.DataFrame(entries, columns=["kind", "label", "name", "options"]).drop_duplicates()
    caption = "What was run. An algorithm has a row for each set of values that it took."
    yield ReportTable("settings", caption, frame)
    if results.not_copied:
        frame = pd.DataFrame({"what": results.not_copied})
        yield ReportTable("not-copied", "What the folder `source` lacks to rerun alone.", frame)

    budgets = [(*labels, _budget(settings)) for labels, settings in results.settings.items()]
    frame = pd.DataFrame(budgets, columns=["problem", "algorithm", "budget"])
    if frame["budget"].nunique() == 1:
        frame = frame[:1].assign(problem="all", algorithm="all")
    yield ReportTable("budgets", "The budget of a run, and the study's seed.", frame)

    if versions := [(name, ", ".join(sorted(used))) for name, used in results.versions.items()]:
        frame = pd.DataFrame(versions, columns=["package", "version"])
        yield ReportTable("versions", "What made the runs.", frame)


def methods_table(results: ScoredRuns) -> ReportTable:
    """How each method started, what helped it, and the means of what its runs spent and gave."""
    runs = results.runs.join(results.spending)
    runs = runs.rename(columns={"n_eval": "evaluations", "front_size": "scored"})
    columns = ["evaluations", "seconds", "cpu_seconds", "returned", "scored"]
    means = runs.groupby(["problem", "algorithm"], sort=False)[columns].mean().astype(float)
    known = [results.methods[labels] or {"start": "", "aids": [""]} for labels in means.index]
    means["start"] = [each["start"] for each in known]
    means["aids"] = [", ".join(each["aids"]) or "none" * bool(each["start"]) for each in known]
    caption = (
        "What the runs really spent, as means, with the points that a front returned and that are "
        "scored here. A method with aids sees more than the scores of vectors, so its lead over "
        "one with none is not that of a better black-box search."
    )
    return ReportTable("methods", caption, means.dropna(axis=1, how="all").reset_index())


def _options(results: ScoredRuns, labels: tuple[str, str], role: str) -> Mapping[str, object]:
    """Those that were given, and for an algorithm its defaults too."""
    method = results.methods[labels] if role == "algorithm" else None
    defaults = {k: v for k, v in (method or {}).get("parameters", {}).items() if v is not None}
    return defaults | results.settings[labels][role]["options"]


def caveat_tables(results: ScoredRuns) -> Iterator[ReportTable]:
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
