"""No command loses an input, or leaves a file half written."""

import os
import signal
import stat
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from helpers.support import interruptible_cli, python

import qcprop
from qcprop.cli import _run

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs links, pipes and signals")

FILES = {
    "n.csv": "a,lt,b\nb,lt,c\n",
    "later.csv": "a,gt,b\n",
    "times.csv": "id,time\na,1\n",
    "own.spec": "comp_table_file table.txt\nconverse_file converses.txt\nidentity e\n",
    "table.txt": "e : e :: ( e )\n",
    "converses.txt": "e :: e\n",
    "both.combination": "combine own own\n",
    "cover.txt": "( lt )\n",
    "p.lp": '#include "first.txt".\nelement(a).\n',
    "first.txt": '#include "second.txt".\n',
    "second.txt": 'element(b).\n#include "p.lp".\n',
    "plain.lp": "element(c).\n",
    "old.txt": "as it was",
}
GENERATE = ["generate", "A", "-n3", "-d1", "-Cpoint"]


@pytest.fixture(autouse=True)
def files(write):
    for name, text in FILES.items():
        write(name, text)


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def refusal(command, capfd):
    """The message of a command that fails, prints no result and changes no file."""
    before = folder()
    assert _run(command.split()) in (2, 65)
    assert folder() == before
    out, err = capfd.readouterr()
    assert out == ""
    return err


@pytest.mark.parametrize("alias", [os.symlink, os.link])
@pytest.mark.parametrize(
    ("command", "victim"),
    [
        ("convert n.csv -Cpoint --to csv -o x", "n.csv"),
        ("check n.csv later.csv -Cpoint -o x", "later.csv"),
        ("check n.csv -Cpoint --cover cover.txt -o x", "cover.txt"),
        ("bounds n.csv -Cpoint --times times.csv -o x", "times.csv"),
        ("ask n.csv -Cpoint -o x --questions later.csv", "later.csv"),
        ("repair n.csv -Cpoint --repaired x", "n.csv"),
        ("repair n.csv -Cpoint --times times.csv --repaired-times x", "times.csv"),
        ("redundant n.csv -Cpoint --pruned x", "n.csv"),
        ("explain n.csv -Cpoint --picture x.svg", "n.csv"),
        ("realize n.csv -Cpoint -o x.geojson", "n.csv"),
        ("qualify times.csv -Cpoint -o x", "times.csv"),
        ("closure n.csv -Cown.spec -o x", "own.spec"),
        ("calculus show own.spec -o x", "table.txt"),
        ("encode -Cboth.combination -o x", "converses.txt"),
        ("generate A -n3 -d1 -Cown.spec -o x", "table.txt"),
        ("compare p.lp -Cpoint -o x", "second.txt"),
        ("compare plain.lp -Cpoint -o x --instances plain.lp p.lp", "second.txt"),
        ("solve p.lp -Cpoint --lemma-out=x", "second.txt"),
        ("solve plain.lp --calculus t=own.spec --lemma-out x", "table.txt"),
    ],
)
def test_an_input_is_no_output_under_any_name(command, victim, alias, capfd):
    if "--picture" in command:
        pytest.importorskip("matplotlib")
    for name in ("x", "x.svg", "x.geojson"):
        alias(victim, name)
    assert f"would overwrite an input ({victim})" in refusal(command, capfd)


def test_a_sidecar_is_an_input(capfd):
    raw = pytest.importorskip("pyogrio.raw")
    shapely = pytest.importorskip("shapely")
    shapes = shapely.to_wkb([shapely.box(0, 0, 1, 1)])
    raw.write("m.shp", shapes, [], [], geometry_type="Polygon", crs="EPSG:4326")
    os.link("m.dbf", "x")
    assert "overwrite an input (m.dbf)" in refusal("qualify m.shp -Crcc8 -o x", capfd)


def test_redirected_streams_count_as_their_files(capfd, monkeypatch):
    with open("n.csv") as file:
        monkeypatch.setattr(sys, "stdin", file)
        assert "(standard input)" in refusal("convert - -Cpoint -o n.csv", capfd)
    with open("n.csv", "a") as file, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", file)
        assert "overwrite an input" in refusal("check n.csv -Cpoint", capfd)
        assert "overwrite an input" in refusal("solve n.csv -Cpoint", capfd)
        assert "two outputs" in refusal("repair later.csv -Cpoint --repaired n.csv", capfd)
    for victim, calculus in (("second.txt", "point"), ("table.txt", "own.spec")):
        with open(victim, "a") as file, monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", file)
            assert "overwrite an input" in refusal(f"solve p.lp -C{calculus}", capfd)


@pytest.mark.parametrize("pair", ["new ./new", "new dangling", "old.txt hard"])
def test_two_outputs_are_two_files(pair, capfd):
    os.symlink("new", "dangling")
    os.link("old.txt", "hard")
    first, second = pair.split()
    assert "two outputs" in refusal(f"repair n.csv -Cpoint -o {first} --repaired {second}", capfd)


def test_python_may_replace_what_it_has_read():
    qcprop.write_networks(qcprop.read_network("n.csv", "point"), "n.csv")
    assert Path("n.csv").read_text() == "x,relation,y\n" + FILES["n.csv"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("qualify missing.csv -Cpoint -o out.geojson", "cannot write a network as .geojson"),
        ("qualify missing.shp -Crcc8 -o missing.cpg", "cannot write a network as .cpg"),
        ("qualify missing.gpkg -Crcc8 -o missing.gpkg-wal", "cannot write a network"),
        ("qualify missing.csv -Cpoint -o out.tml", "missing is not from one"),
        ("convert missing.csv -Cpoint -o out.XLSX", "cannot write a network as .xlsx"),
        ("generate A -n3 -d9 -Cpoint -o out.csp.gz", "cannot write a network as .gz"),
        ("generate A -n3 -d9 -Cpoint -o out.wcnf", "cannot write a network as .wcnf"),
        ("repair missing.csv -Cpoint --repaired out.png", "cannot write a network"),
        ("redundant missing.csv -Cpoint --pruned out.shp", "cannot write a network"),
        ("repair missing.csv -Cpoint --repaired-times out.lp", "cannot write times as .lp"),
        ("repair n.csv -Cpoint --threads 65 --repaired out.tml", "n is not from one"),
        ("redundant n.csv -Cpoint --pruned out.tml", "n is not from one"),
        ("closure missing.csv -Cpoint -o out.csp", "cannot write a report as .csp"),
        ("realize missing.csv -Cpoint -o out.svg", "cannot write a report as .svg"),
        ("check missing.csv -Cpoint -o out.json", "add --json"),
        ("compare missing.lp -Cpoint --json -o out.csv", "cannot write a JSON report"),
        ("calculus show missing -o out.spec", "cannot write a report"),
        ("encode -Cmissing -o out.json", "cannot write a program"),
        ("repair missing.csv -Cpoint --repaired nowhere/out.csv", "nowhere/out.csv: cannot write"),
        ("repair missing.csv -Cpoint --repaired .", "Is a directory"),
        ("check missing.csv -Cpoint -o out/", "Is a directory"),
        ("check missing.csv -Cpoint -o /dev/fd/999", "cannot write"),
    ],
)
def test_an_output_that_cannot_be_written_is_refused_first(command, message, capfd):
    assert message in refusal(command, capfd)


@pytest.mark.parametrize(
    ("command", "start"),
    [
        ("convert n.csv -Cpoint -o out.tsv", "x\trelation\ty\na\tlt\tb\n"),
        ("repair n.csv -Cpoint --times times.csv --repaired-times out.TSV", "id\ttime\n"),
        ("convert n.csv -Cpoint --to lp -o out.txt", "element(a)."),
        ("convert n.csv -Cpoint --to lp -o out.csv", "element(a)."),
        ("qualify times.csv -Cpoint -o out.2024", "x,relation,y\n"),
        ("check n.csv -Cpoint -o out.log", "n: consistent\n"),
        ("check n.csv -Cpoint --json -o out.json", '{"name": "n"'),
        (f"check n.csv -Cpoint -o {'long' * 63}", "n: consistent\n"),
    ],
)
def test_other_names_are_honoured(command, start, capfd):
    assert _run(command.split()) == 0
    assert Path(command.split()[-1]).read_text().startswith(start)
    assert ("as --to says" in capfd.readouterr().err) == command.endswith("lp -o out.csv")


def test_links_and_permissions_survive():
    os.chmod("old.txt", 0o640)
    os.symlink("old.txt", "link")
    assert _run(["check", "n.csv", "-Cpoint", "-o", "link"]) == 0
    assert os.readlink("link") == "old.txt"
    assert Path("old.txt").read_text() == "n: consistent\n"
    assert stat.S_IMODE(os.stat("old.txt").st_mode) == 0o640


def test_descriptors_devices_and_pipes_are_written_in_place():
    check = ["check", "n.csv", "-Cpoint", "-o"]
    with open("old.txt", "a") as log:
        os.symlink(f"/dev/fd/{log.fileno()}", "link")
        assert _run([*check, "link"]) == 0
        command = [sys.executable, "-m", "qcprop", *check, "/dev/stdout"]
        subprocess.run(command, stdout=log, check=True)
    assert Path("old.txt").read_text() == "as it was" + 2 * "n: consistent\n"
    assert _run(["repair", "n.csv", "-Cpoint", "-o", os.devnull, "--repaired", os.devnull]) == 0
    os.mkfifo("pipe")
    writer = threading.Thread(target=_run, args=[[*check, "pipe"]], daemon=True)
    writer.start()
    assert Path("pipe").read_text() == "n: consistent\n"
    writer.join()
    assert Path("pipe").is_fifo()


@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT", "SIGKILL"])
def test_a_signal_during_the_work_leaves_nothing(name):
    before = folder()
    os.mkfifo("pipe")
    command = ["check", "n.csv", "pipe", "-Cpoint", "-o", "old.txt"]
    # The pipe opens once the command has written its first answer, and waits for more input.
    with interruptible_cli(*command) as run, open("pipe", "w"):
        run.send_signal(getattr(signal, name))
        assert run.wait() != 0
    assert folder() == before


def test_a_signal_leaves_no_copy_of_a_piped_program(monkeypatch):
    os.mkdir("scratch")
    monkeypatch.setenv("TMPDIR", os.path.abspath("scratch"))
    os.mkfifo("program")
    os.mkfifo("grounding")
    program = '#script (python)\ndef wait(): return open("grounding").read()\n#end.\np(@wait()).'
    with interruptible_cli("solve", "program", "-Cpoint") as run:
        with open("program", "w") as pipe:
            assert os.listdir("scratch") == []
            pipe.write(program)
        with open("grounding", "w"):
            run.kill()
            run.wait()
    assert os.listdir("scratch") == []


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_waits_until_the_file_is_replaced(name):
    script = f"""
import os, signal, qcprop.cli
signal.signal(signal.{name}, signal.SIG_DFL)
os.fsync = lambda _: signal.raise_signal(signal.{name})
qcprop.cli._run(["check", "n.csv", "-Cpoint", "-o", "old.txt"])
"""
    before = folder()
    assert python("-c", script).returncode == -getattr(signal, name)
    assert folder() == {**before, "old.txt": b"n: consistent\n"}


@pytest.mark.parametrize(
    "command",
    ["generate A -n300 -d9 -Cpoint -o old.txt", "explain n.csv -Cpoint --picture old.svg"],
)
def test_a_full_disk_leaves_the_old_file(command, write):
    if "--picture" in command:
        pytest.importorskip("matplotlib.figure")  # writes its cache of fonts while there is room
    write("old.svg", "as it was")
    before = folder()
    script = """
import resource, qcprop.cli
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
raise SystemExit(qcprop.cli._run())
"""
    # Without -B, the limit would also cut short the bytecode that Python caches.
    result = python("-B", "-c", script, *command.split())
    assert result.returncode == 2
    assert f"{command.split()[-1]}: cannot write: File too large" in result.stderr
    assert folder() == before


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_standard_output_is_one_error():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "qcprop", *GENERATE]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (result.returncode, len(result.stderr.splitlines())) == (2, 1)
