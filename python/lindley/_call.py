"""One use of a command, kept so that it can be made again for a chart or a table."""

import os
from dataclasses import dataclass, replace
from typing import Any

from . import _core
from ._errors import Error

_MOST_PICKLED_ROWS = 100_000


@dataclass(frozen=True)
class Call:
    command: str
    flags: list[str]
    subjects: list[str]
    """The files, or the name of a model."""
    frame: _core.Table | None = None
    lacks_its_frame: bool = False

    def run(self, *outputs: str) -> _core.Report | None:
        if self.lacks_its_frame:
            raise Error(f"this result was pickled without its frame, so call {self.command}() on the frame again")
        return _core.call([self.command, *self.flags, *outputs, "--", *self.subjects], self.frame)

    def for_later(self) -> "Call":
        """The same from any folder, and without writing its files again."""
        outputs = ["--plot", "--chart", "--per-job", "--events", "--timeline", "--output"]
        outputs += ["--bucket"] if self.command == "replay" else []
        return replace(
            self,
            flags=[flag for flag in self.flags if flag.partition("=")[0] not in outputs],
            subjects=[os.path.abspath(path) if os.path.isfile(path) else path for path in self.subjects],
        )

    def __getstate__(self) -> dict[str, Any]:
        if self.frame is None:
            return vars(self)
        try:
            frame = self.frame.to_bytes() if len(self.frame) <= _MOST_PICKLED_ROWS else None
        except Error:
            frame = None  # The figures are worth having without it.
        return {**vars(self), "frame": frame, "lacks_its_frame": frame is None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, frame=state["frame"] and _core.Table.of_bytes(state["frame"]))
