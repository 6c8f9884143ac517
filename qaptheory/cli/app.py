"""The ``qaptheory`` program: gathers the commands and turns bad input into one line."""

import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

import qaptheory
from qaptheory.cli import commands
from qaptheory.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130


def _print_version(asked: bool) -> None:
    if asked:
        print(qaptheory.__version__)
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Check, reproduce and learn the error bounds and exact penalties of rank-one DNN QAP."""


def build_app() -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_options)
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(app)
    return app


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit code."""
    try:
        code = build_app()(arguments or ["--help"], prog_name="qaptheory", standalone_mode=False)
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except (InputError, OSError) as error:
        return _refuse(str(error))
    except Exception as error:
        # Typer's usage errors have no public base class; all of them can format themselves.
        if not hasattr(error, "format_message"):
            raise
        return _refuse(error.format_message())
    return code if isinstance(code, int) else 0


def _refuse(message: str) -> int:
    print("qaptheory:", " ".join(message.splitlines()), file=sys.stderr)
    return BAD_INPUT


def main() -> None:
    sys.exit(run(sys.argv[1:]))
