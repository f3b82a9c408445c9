"""The commands, and the one place where errors become a sentence and an exit status."""

import sys
from collections.abc import Sequence
from typing import Annotated, Any

import typer

import wflo_moo
from wflo_moo.cli.console import notes_on_stderr, tell
from wflo_moo.cli.evaluate import evaluate
from wflo_moo.cli.listing import list_names
from wflo_moo.cli.optimise import pareto, pick, run
from wflo_moo.cli.show import show
from wflo_moo.cli.study import report, study, verify
from wflo_moo.errors import InputError, is_interrupt
from wflo_moo.io.plugin import failure_in_plugin

BAD_INPUT = 2
INTERRUPTED = 130

# The base of every mistake in a command line. Typer exports it under no name in all its versions.
UsageError: Any = typer.BadParameter.__base__

app = typer.Typer(
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    rich_markup_mode=None,
)
app.command("list")(list_names)
app.command()(show)
app.command()(evaluate)
app.command()(run)
app.command()(pareto)
app.command()(pick)
app.command()(study)
app.command()(report)
app.command()(verify)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"wflo-moo {wflo_moo.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Wind farm layout optimisation on pymoo. Try: wflo-moo pareto kunakote-2 --compare mfo,acor"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line ``argv``, by default the process's own, and return its exit status."""
    arguments = list(sys.argv[1:] if argv is None else argv) or ["--help"]
    command = typer.main.get_command(app)
    try:
        with notes_on_stderr():
            status = command.main(arguments, prog_name="wflo-moo", standalone_mode=False)
    except InputError as error:
        return _refuse(str(error))
    except UsageError as error:
        return _refuse(error.format_message())
    except OSError as error:  # such as a full disk or a folder that is not ours to write
        return _refuse(f"{error.filename}: {error.strerror}." if error.filename else f"{error}.")
    except (KeyboardInterrupt, typer.Abort):
        status = INTERRUPTED
    except Exception as error:
        if not is_interrupt(error):
            if failure := failure_in_plugin(error):
                return _refuse(failure)
            raise
        status = INTERRUPTED
    if status == INTERRUPTED:
        tell("Interrupted.")
    return status or 0


def _refuse(message: str) -> int:
    tell(f"Error: {' '.join(message.splitlines())}")
    return BAD_INPUT
