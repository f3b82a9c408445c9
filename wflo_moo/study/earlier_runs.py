"""Which of the runs in a study's folder still count, now that the study may have changed."""

from typing import NamedTuple

from wflo_moo._support.plain import Record
from wflo_moo.errors import InputError, warn
from wflo_moo.runs.budget import Budget
from wflo_moo.runs.identity.source import Change, changes
from wflo_moo.study.entries import StudyEntry
from wflo_moo.study.first_identity import changes_since
from wflo_moo.study.store import DamagedRun, Key, Store
from wflo_moo.study.task import Payload

_BUDGET_AND_SEED = ("evals", "time", "seed")


class Pair(NamedTuple):
    """An algorithm on a problem, and the ``settings`` that a stored run of it must match."""

    problem: StudyEntry
    algorithm: StudyEntry
    forms: Payload
    method: Payload
    budget: Budget
    front: bool
    settings: Record
    summary: Record  # of the method


class EarlierRuns:
    """The runs of one ``pair`` in ``store``; ``earlier`` is its entry in the last manifest.

    ``kept`` lists the other settings whose runs count, each with the ``change`` that the user
    accepted, or None if they only describe the same thing in an older way.
    """

    def __init__(
        self, store: Store, pair: Pair, earlier: Record | None, *, overwrite: bool, keep: bool
    ) -> None:
        self.store = store
        self.pair = pair
        self.overwrite = overwrite
        self.keep = keep
        self.earlier = earlier or {"settings": None}
        unchanged = self.earlier["settings"] == pair.settings
        self.kept: list[Record] = list(self.earlier.get("kept", [])) if unchanged else []
        self._outdated: list[tuple[bool, Record]] = []

    def has(self, key: Key) -> bool:
        """Whether a finished run is stored and counts; one of another study is refused."""
        try:
            record = self.store.read(key)
        except DamagedRun as error:
            warn(f"{error} That run is done again.")
            return False
        if record is None or record["error"]:
            return False
        if (record["front"], record["settings"]) in self._outdated:
            return False
        accepted = [self.pair.settings, *(each["settings"] for each in self.kept)]
        if record["front"] != self.pair.front:
            found = list(changes(record["front"], self.pair.front, ("finds_front",)))
        elif record["settings"] in accepted:
            return True
        else:
            found = self._changes(record)
        can_keep = all(change.in_content for change in found)
        if not found or (self.keep and can_keep):
            change = found[0].phrase if found else None
            self.kept.append({"settings": record["settings"], "change": change})
            return True
        if self.overwrite:
            self._outdated.append((record["front"], record["settings"]))
            return False
        worst = min(found, key=lambda change: change.in_content)
        keeping = "keep them with --keep-runs, " if can_keep else ""
        raise InputError(
            f"{self.store.folder} holds runs of {key.algorithm} on {key.problem} with other "
            f"settings ({worst.phrase}); use another folder or label, {keeping}"
            "or redo them with --overwrite."
        )

    def _changes(self, record: Record) -> list[Change]:
        pair = self.pair
        stored = record["settings"]
        if any(each["settings"] == stored for each in self.earlier.get("kept", [])):
            stored = self.earlier["settings"]
        if "identity" in stored:
            return list(changes(stored, pair.settings))
        found = [
            change
            for name in _BUDGET_AND_SEED
            for change in changes(stored[name], pair.settings[name], (name,))
        ]
        form = pair.forms.value.taken_by(pair.front)
        return found or changes_since(record, pair.problem.source, pair.algorithm.source, form)
