"""Logic programs as objects of `explain` and `repair`."""
