"""The command's JSON, by attribute and by path."""

import copy
from collections.abc import Iterator
from typing import Any

from . import _core


class Figures:
    """A part of a result. `figures.delay.p95` and `figures["delay.p95"]` are the same, and None is undefined."""

    def __init__(self, members: dict[str, Any]) -> None:
        self._members = members

    def to_dict(self) -> dict[str, Any]:
        """All of it in dicts and lists, as `--format json` prints it."""
        return copy.deepcopy(self._members)

    def __getattr__(self, name: str) -> Any:
        # A name with _ in front is never a figure, and pickle asks for some before there are any members.
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self[name.removesuffix("_")]
        except KeyError as error:
            raise AttributeError(*error.args) from None

    def __getitem__(self, path: str) -> Any:
        value: Any = self._members
        for key in [path] if path in value else _core.keys(path):
            if isinstance(value, list) and key.isdecimal() and int(key) < len(value):
                value = value[int(key)]
            elif isinstance(value, dict) and key in value:
                value = value[key]
            else:
                known = f"; there are {', '.join(value)}" if isinstance(value, dict) and value else ""
                raise KeyError(f"there is no figure {path}{known}")
        return _wrapped(value)

    def __contains__(self, path: str) -> bool:
        try:
            self[path]
        except KeyError:
            return False
        return True

    def __iter__(self) -> Iterator[str]:
        return iter(self._members)

    def __len__(self) -> int:
        return len(self._members)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._members]

    def __eq__(self, other: object) -> bool:
        return self._members == (other._members if isinstance(other, Figures) else other)

    def __repr__(self) -> str:
        return repr(self._members)


def _wrapped(value: Any) -> Any:
    if isinstance(value, list):
        return [_wrapped(item) for item in value]
    return Figures(value) if isinstance(value, dict) else value
