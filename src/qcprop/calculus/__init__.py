"""Calculi, their laws and the built-in tables. Import the public names from `qcprop`."""
