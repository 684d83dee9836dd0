"""Stock clingo, as a Python module and as an executable.

QCPROP_CLINGO names a Python-enabled clingo executable to test; scripts/test-conda sets it.
"""

import os
import subprocess

from helpers.support import python

# What a Python-enabled clingo executable does: it calls the script's main, if there is one.
EXECUTABLE = """
import sys, clingo, clingo.script
clingo.script.enable_python()
class Stock(clingo.Application):
    pass
sys.exit(clingo.clingo_main(Stock(), sys.argv[1:]))
"""


def module(*arguments):
    return python("-m", "clingo", "--enable-python", *arguments)


def executable(*arguments, **how):
    if "QCPROP_CLINGO" not in os.environ:
        return python("-c", EXECUTABLE, *arguments, **how)
    command = [os.environ["QCPROP_CLINGO"], *arguments]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, **how)
    assert result.returncode >= 0, "it died of a signal"
    return result


HOSTS = {"module": module, "executable": executable}
