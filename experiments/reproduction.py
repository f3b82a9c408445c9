"""What the scripts that reproduce the papers share: their flags, studies, tables and figures."""

import argparse
import io
import sys
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from PIL import Image

from wflo_moo import InputError
from wflo_moo.study import Study

HERE = Path(__file__).parent


class Reproduction:
    """One script's command line and output.

    Each of ``sizes`` becomes a flag and an attribute. It is given as (usual, quick, help).
    """

    def __init__(self, name, doc, argv, **sizes):
        self.name = name
        parser = argparse.ArgumentParser(
            f"{name}.py", description=doc, formatter_class=argparse.RawDescriptionHelpFormatter
        )
        parser.add_argument("--quick", action="store_true", help="tiny sizes, to try the script")
        parser.add_argument("--jobs", type=int, help="processes (default: one per core)")
        parser.add_argument("--out", type=Path, help=f"for runs and tables (results/{name})")
        parser.add_argument("--overwrite", action="store_true", help="redo runs of other settings")
        for flag, (usual, _, text) in sizes.items():
            many = isinstance(usual, list)
            parser.add_argument(
                f"--{flag.replace('_', '-')}",
                type=type(usual[0] if many else usual),
                nargs="+" if many else None,
                help=f"{text} (default: {' '.join(map(str, usual)) if many else usual})",
            )
        self._args = args = parser.parse_args(argv)
        self.refuse = parser.error
        self.jobs = args.jobs
        given = {flag: value for flag in sizes if (value := getattr(args, flag)) is not None}
        for flag, (usual, quick, _) in sizes.items():
            setattr(self, flag, given.get(flag, quick if args.quick else usual))
        self.out = args.out or Path("results", f"{name}-quick" if args.quick else name)
        # The tables in the repository stand for the plain command, so nothing else replaces them.
        is_plain = not (given or args.quick or args.out)
        self.tables = HERE / "results" if is_plain else self.out

    def study(self, part, problems, algorithms, *, runs, evals):
        """The results of a study in the folder ``part``, after doing the runs that it lacks."""

        def progress(done, total):
            if total and sys.stderr.isatty():
                end = "\n" if done == total else ""
                print(f"\r{self.out / part}: {done} of {total} runs", end=end, file=sys.stderr)

        try:
            results = Study(problems, algorithms, runs=runs, evals=evals).run(
                self.out / part,
                jobs=self.jobs,
                overwrite=self._args.overwrite,
                on_progress=progress,
            )
        except InputError as error:
            self.refuse(str(error))
        except KeyboardInterrupt:
            sys.exit("\nStopped. The same command goes on from here.")
        if len(results.unfinished):
            sys.exit(f"Runs failed:\n{results.unfinished.to_string(index=False)}")
        return results

    def table(self, part, title, table):
        """Print a table and save it as CSV."""
        print(f"\n{title}\n{table.to_string(float_format='{:.6g}'.format, na_rep='')}")
        text = table.to_csv(float_format="%.6g", lineterminator="\n")
        _replace(self.tables / f"{self.name}_{part}.csv", text.encode())

    def figure(self, part, figure):
        """Save a figure as a PNG of 256 colours, which is small enough for the repository."""
        drawn = io.BytesIO()
        figure.savefig(drawn, format="png", dpi=130)
        small = io.BytesIO()
        image = Image.open(drawn).convert("RGB")
        image.quantize(method=Image.Quantize.MAXCOVERAGE).save(small, format="png")
        path = self.tables / f"{self.name}_{part}.png"
        _replace(path, small.getvalue())
        print(f"\nFigure: {path}")


def _replace(path, data):
    """Write a file whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}")
    draft.write_bytes(data)
    draft.replace(path)


def published(name, *index):
    """A paper's figures, by the columns ``index``."""
    return pd.read_csv(HERE / "published" / f"{name}.csv", comment="#", index_col=list(index))


def labelled(settings):
    """Study entries from options by name, each labelled with its bare name."""
    return [{"name": name, "label": name, **options} for name, options in settings.items()]


def percent_above(ours, theirs):
    """How far ``ours`` is above ``theirs`` [%], to two decimals."""
    return (100 * (ours / theirs - 1)).round(2) + 0.0  # adding 0 turns -0 into 0


def panels(rows, columns, width=7.5, height=None, **options):
    """A figure [inches] and its axes, row by row."""
    figure = Figure(figsize=(width, height or 2.6 * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for ax in axes:
        ax.spines[["top", "right"]].set_visible(False)
        ax.tick_params(labelsize=8)
        for axis in (ax.xaxis, ax.yaxis):
            axis.label.set_fontsize(9)
    return figure, axes


def title(ax, text):
    """Name a panel."""
    ax.set_title(text, loc="left", fontsize=9)


def one_legend(figure, ax):
    """Replace the panels' legends by that of ``ax``, beside the figure."""
    for other in figure.axes:
        if other.get_legend():
            other.get_legend().remove()
    keys = ax.get_legend_handles_labels()
    figure.legend(*keys, loc="outside right upper", frameon=False, fontsize=8)
