"""What the tests and the fuzzers share: oracles, random inputs, and ways to run qcprop."""
