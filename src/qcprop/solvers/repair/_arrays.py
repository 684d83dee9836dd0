"""What the modules of branch and cut share about arrays."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

#: A value this close to a whole number counts as whole. No proof depends on it.
TOLERANCE = 1e-6
