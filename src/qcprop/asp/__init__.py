"""Everything that talks to clingo. Import the public names from `qcprop`."""
