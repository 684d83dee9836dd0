"""The count of finished networks, which only a terminal gets."""

import os
import pty
import signal
import time

import pytest
from helpers.networks import too_hard
from helpers.support import cli, interruptible_cli

import qcprop


@pytest.mark.parametrize("jobs", [1, 2])
def test_progress_on_a_terminal_and_ctrl_c(write, jobs):
    qcprop.write_networks([too_hard()] * 3, write("hard.csp", ""))
    screen, terminal = pty.openpty()
    with interruptible_cli(
        "check", "hard.csp", "-Callen", f"--jobs={jobs}", stderr=terminal
    ) as run:
        os.close(terminal)  # so that reading ends when the command does
        assert b"check: 0 done" in os.read(screen, 100)
        time.sleep(0.1)
        run.send_signal(signal.SIGINT)
        assert run.wait(timeout=20) == 130
    assert cli("check", "hard.csp", "-Callen", "--time-limit=0.5").stderr == ""
