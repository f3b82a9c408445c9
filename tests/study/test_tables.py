import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from wflo_moo import InputWarning
from wflo_moo.problems.forms import Quantity
from wflo_moo.study.problem_summary import ProblemSummary
from wflo_moo.study.report.analysis import Analysis
from wflo_moo.study.report.document import save_table
from wflo_moo.study.report.latex import latex_document
from wflo_moo.study.report.latex_text import latex_text
from wflo_moo.study.report.tables import ReportTable

LOW, HIGH = np.arange(5.0), 10 + np.arange(5.0)


class Runs:
    """Stands in for a study, given {problem: {algorithm: values}}; NaN is an infeasible run."""

    def __init__(self, problems):
        self.scenes = dict.fromkeys(problems, ProblemSummary(Quantity("f", "Cost"), ()))
        self.rows = [
            (problem, algorithm, value, not np.isnan(value), False)
            for problem, samples in problems.items()
            for algorithm, values in samples.items()
            for value in values
        ]

    def samples(self, metric):
        columns = ["problem", "algorithm", "value", "feasible", "maximise"]
        return pd.DataFrame(self.rows, columns=columns)


def shown(table):
    return [[f"*{c.text}*" if c.bold else c.text for c in row] for row in table.rows()]


def test_the_table_for_a_paper():
    problems = {
        "small": {"a": 1.4e-3 + 1e-6 * LOW, "b": 1.4e-3 + 1e-6 * HIGH},
        "wide": {"a": 1e-9 * HIGH, "b": 1e3 * HIGH},
        "strict": {"a": HIGH, "b": [1, 2, np.nan, np.nan, np.nan]},
    }
    assert shown(Analysis(Runs(problems), "objective", "a").mean_table()) == [
        ["small (×10⁻³)", "*1.4020 ± 0.0016*", "1.4120 ± 0.0016 +"],
        ["wide", "*1.200e-08 ± 1.581e-09*", "1.200e+04 ± 1.581e+03 +"],
        ["strict", "*12.00 ± 1.58*", "1.50 ± 0.71 (2/5) ="],
    ]


def test_a_problems_statistics_share_one_format():
    analysis = Analysis(Runs({"p": {"a": 1.4e-3 + 1e-6 * LOW}, "q": {"a": 4e5 + LOW}}), "objective")
    assert [row[4:6] for row in shown(analysis.summary_table())] == [
        ["0.001402000", "0.000001581"],
        ["400002.0", "1.6"],
    ]


def test_too_few_runs_are_not_called_equal():
    few = Analysis(Runs({"p": {"a": LOW[:3], "b": HIGH[:3]}}), "objective")
    assert shown(few.tally_table()) == [["b", "?", "0", "0", "0"]]
    assert few.tally_table().only_in_csv == {"wins / ties / losses": ["0 / 0 / 0"]}
    assert "at least 4 runs of each" in few.too_few_runs
    enough = Analysis(Runs({"p": {"a": LOW[:4], "b": HIGH[:4]}}), "objective")
    assert shown(enough.tally_table()) == [["b", "+", "0", "0", "1"]]
    assert enough.tally_table().only_in_csv == {"wins / ties / losses": ["1 / 0 / 0"]}
    assert enough.too_few_runs == ""


def test_labels_stay_text_in_every_format(tmp_path):
    frame = pd.DataFrame({"algorithm": ["=a|b_$\\x&<i>"], "mean": [1 / 3], "std": [np.nan]})
    save_table(ReportTable("t", "Caption", frame, frozenset({(0, 1)})), tmp_path)
    assert (tmp_path / "t.csv").read_text().endswith(f"'=a|b_$\\x&<i>,{1 / 3},\n")
    assert r"| =a\|b\_\$\\x\&\<i\> | **0.3333333** |  |" in (tmp_path / "t.md").read_text()
    assert (
        r"=a\textbar{}b\_\$\textbackslash{}x\&\textless{}i\textgreater{} & {\boldmath$0.3333333$}"
    ) in (tmp_path / "t.tex").read_text()


def test_latex_is_ascii():
    assert latex_text("Nørre é µ×10⁻³ --x 蛾") == (
        r"N\o{}rre \'{e} $\mu$$\times$10$^{-3}$ -{}-x \unicodechar{86FE}"
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex")
def test_wide_and_long_tables_compile_and_fit_the_page(tmp_path):
    names = [*"abcdefgh", "MOEA/D-AWA_WITH_MANY_WORDS (F=0.7, CR=0.9)", '[*"Grå`~^ α² 粒子\n%']
    scales = {"mosetti-a": 1e-4, "Горнс Рев": 1e5, "cec": -1e-12, "x" * 80: 1, "p": 9, "q": 1e8}
    problems = {
        problem: {name: scale * (HIGH + 2 * k) for k, name in enumerate(names)}
        for problem, scale in scales.items()
    }
    analysis = Analysis(Runs(problems), "objective")
    tables = [
        analysis.mean_table(),
        analysis.summary_table(),
        analysis.comparison_table(),
        analysis.ranking_table(),
        analysis.tally_table(),
        analysis.wins_table("cec"),
        analysis.problem_table("cec", "f"),
    ]
    with pytest.warns(InputWarning, match="pdflatex cannot set"):
        for table in tables:
            save_table(table, tmp_path)
    (tmp_path / "all.tex").write_text(latex_document(tables), encoding="ascii")
    assert all(path.read_bytes().isascii() for path in tmp_path.glob("*.tex"))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
