"""A progress bar on a terminal or in a notebook, and nowhere else."""

import html
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from time import monotonic

REDRAW_SECONDS = 0.25

Show = Callable[[float], None]


def progress_bar(label: str, wanted: bool = True) -> AbstractContextManager[Show]:
    """A block with a function that takes the share done, from 0 to 1."""
    label = "".join(filter(str.isprintable, label))
    if wanted and _is_notebook():
        return _in_notebook(label)
    if wanted and sys.stderr.isatty():
        return _on_terminal(label)
    return nullcontext(lambda share: None)


def _is_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell is not None and shell.has_trait("kernel")


@contextmanager
def _in_notebook(label: str) -> Iterator[Show]:
    from IPython.display import display

    handle = display({"text/plain": ""}, raw=True, display_id=True)
    drawn = -REDRAW_SECONDS

    def show(share: float) -> None:
        nonlocal drawn
        if monotonic() - drawn >= REDRAW_SECONDS:
            drawn = monotonic()
            bar = f'{html.escape(label)} <progress value="{share:.3f}"></progress> {share:.0%}'
            handle.update({"text/html": bar, "text/plain": f"{label} {share:.0%}"}, raw=True)

    try:
        show(0.0)
        yield show
    finally:
        handle.update({"text/html": "", "text/plain": ""}, raw=True)


@contextmanager
def _on_terminal(label: str) -> Iterator[Show]:
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True, markup=False, highlight=False),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    ) as bar:
        encoding = sys.stderr.encoding or "utf-8"
        task = bar.add_task(label.encode(encoding, "replace").decode(encoding), total=1.0)
        yield lambda share: bar.update(task, completed=share)
