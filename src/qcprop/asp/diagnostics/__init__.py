"""The warnings of `qcprop solve`, and the lines of a program in its errors."""
