"""Runs the Python scripts of a program, as a clingo executable with the plugin would."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Callable, Sequence
from functools import partial

import clingo
from clingo.script import enable_python

from qcprop._util.errors import QcpropError
from qcprop.asp._attach import Attachment
from qcprop.asp._layer import layers_of
from qcprop.syntax._statements import Statement

_SCRIPT_FILE = "<string>"  # what Python calls the text that clingo has it run


def load_with_scripts(
    control: clingo.Control, paths: Sequence[str], scripts: Sequence[Statement]
) -> Callable[[clingo.Control], None] | None:
    """Loads the files, which hold the `scripts`. Returns the ``main`` that they define, if any."""
    enable_python()
    namespace = vars(sys.modules["__main__"])
    namespace["qcprop_register"] = _attachment
    before = namespace.get("main")
    for path in paths:
        clingo.Control.load(control, path)  # past the hook that would read the file once more
    main = namespace.get("main")
    return partial(_run, main, scripts) if callable(main) and main is not before else None


def _attachment(control: clingo.Control) -> Attachment:
    if not layers_of(control):
        raise QcpropError("qcprop_register takes the control of main; use attach for another")
    return Attachment(layers_of(control))


def _run(
    main: Callable[[clingo.Control], None], scripts: Sequence[Statement], control: clingo.Control
) -> None:
    """Turns a fault of the script into an error that names its line."""
    try:
        main(control)
    except (QcpropError, RuntimeError, OSError, MemoryError, UnicodeError):
        raise  # the caller reports these
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno or 1 for frame in frames if frame.filename == _SCRIPT_FILE]
        # Python counts the lines from the start of a script, and does not say of which.
        offset = lines[-1] - 1 if lines else 0
        places = " or ".join(f"{script.path}:{script.line + offset}" for script in scripts)
        raise QcpropError(f"{places}: main failed: {type(error).__name__}: {error}") from None
