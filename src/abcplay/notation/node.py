"""Frozen dataclasses that are quick to make."""

from dataclasses import dataclass, fields
from typing import Any, TypeVar, dataclass_transform

Class = TypeVar("Class", bound=type[Any])


@dataclass_transform(frozen_default=True, eq_default=False)
def node(plain: Class) -> Class:
    """The usual `__init__` of a frozen dataclass took a ninth of the time to convert a book.

    This one, generated in the same way, writes straight into the slots.
    """
    frozen: Any = dataclass(plain, init=False, frozen=True, slots=True, eq=False)
    names = [field.name for field in fields(frozen)]
    scope = {f"set_{name}": getattr(frozen, name).__set__ for name in names}
    body = "; ".join(f"set_{name}(self, {name})" for name in names)
    exec(f"def __init__(self, {', '.join(names)}): {body}", scope)
    frozen.__init__ = scope["__init__"]
    return frozen  # type: ignore[no-any-return]
