"""What every answer about a network has."""

from __future__ import annotations

from dataclasses import dataclass

from qcprop._errors import QcpropError


@dataclass(frozen=True, kw_only=True)
class Result:
    """True if the answer is yes. Testing an ``unknown`` one raises, since either would mislead."""

    name: str
    status: str

    def __bool__(self) -> bool:
        if self.status == "unknown":
            raise QcpropError(f"the answer for {self.name} is unknown; look at its status")
        return self.status not in ("inconsistent", "no-rectangles")
