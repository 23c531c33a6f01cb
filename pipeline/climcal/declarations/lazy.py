"""Naming code without importing it, so that a declaration loads no numerical library."""

import functools
import importlib
from dataclasses import dataclass
from typing import Any, TypeVar

T = TypeVar("T")
BATCH = 128
"""The most draws solved together. It is fixed, so that no result depends on the workers."""


@dataclass(frozen=True)
class Lazy:
    """A function or class, named as "module:name", that is imported when it is first needed.

    It can be called like what it names. In a class body it is a method.
    """

    target: str

    @property
    def module(self) -> str:
        return self.target.partition(":")[0]

    def load(self) -> Any:
        return getattr(importlib.import_module(self.module), self.target.partition(":")[2])

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.load()(*arguments, **keywords)

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        return self if instance is None else functools.partial(self, instance)


@dataclass(frozen=True)
class Batched(Lazy):
    """A model's `solve_nearby` that is quicker for many draws at once.

    `solve_ahead(centre, changes)` receives the changes of up to `BATCH` draws. It returns a
    `solve_nearby` that has done the hard part of the work for those.
    """

    solve_ahead: Lazy


def loaded(code: T | Lazy) -> T:
    """Return the object itself, whether it was given directly or by name."""
    return code.load() if isinstance(code, Lazy) else code
