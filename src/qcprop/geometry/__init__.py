"""Between coordinates and relations, and pictures. Import the public names from `qcprop`."""
