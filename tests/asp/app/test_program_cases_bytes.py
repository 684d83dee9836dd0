"""Bytes that clingo accepts, and that Python cannot decode."""

import subprocess
import sys

import pytest

STRING = b'element(b).\nelement("caf\xe9").\n'


def run(write, program, command, *options):
    arguments = [command, write("p.lp", program), "-C", "point", *options]
    result = subprocess.run(
        [sys.executable, "-m", "qcprop", *arguments], capture_output=True, timeout=120
    )
    assert b"Traceback" not in result.stderr
    assert b"PANIC" not in result.stderr
    return result


@pytest.mark.parametrize(
    "rest",
    [b"", b"% \x81\xe9\n%* \xff *%", b':- p("caf\xe9").', b"#script (python)\n#end. % \xe9"],
)
def test_solve_answers_as_clingo_does(write, rest):
    result = run(write, STRING + rest, "solve", "0")
    assert result.returncode == 30
    assert result.stdout.count(b'element("caf\xe9")') == 3


@pytest.mark.parametrize(
    ("rest", "options", "message"),
    [
        (b"", ["--scenario"], b"p.lp:2: this string is not UTF-8"),
        (b'constraint("caf\xe9",no,b).', [], b"p.lp:2: this string is not UTF-8"),
        (b'&require("caf\xe9",b){ lt }.', [], b"p.lp:2: this string is not UTF-8"),
        (b"#script (python)\n# caf\xe9\n#end.", [], b"p.lp:4: this script is not UTF-8"),
        ("#script (é) #end.".encode(), [], b"p.lp:3:"),
        (b'#include "caf\xe9.lp".', [], b"p.lp:3:"),
    ],
)
def test_solve_names_the_line_where_python_needs_the_text(write, rest, options, message):
    result = run(write, STRING + rest, "solve", *options)
    assert result.returncode == 65
    assert message in result.stderr


def test_compare_names_the_line_too(write):
    result = run(write, STRING + b'constraint("caf\xe9",no,b).', "compare", "--engines=native")
    assert result.returncode == 2
    assert b"p.lp:2: this string is not UTF-8" in result.stderr
