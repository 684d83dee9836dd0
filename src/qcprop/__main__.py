import sys

from qcprop.cli import _run

if __name__ == "__main__":
    sys.exit(_run())
