"""Questions about plain networks. Import the public names from `qcprop`."""
