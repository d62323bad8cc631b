"""A `NamedTuple` that is quick to define, for the modules that every run imports.

The one in `typing` compiles a constructor for each class, and that was a seventh of the time for
one tune. Here it is a closure. To the type checker the two are the same. This one takes no
second base, so it cannot be generic.
"""

from collections import namedtuple
from collections.abc import Callable
from operator import attrgetter
from typing import TYPE_CHECKING, Any, ClassVar, Self

__all__ = ["NamedTuple"]

# The fields of a `namedtuple` read any tuple's items, and much faster than a `property` does.
_ITEMS = [f"item{index}" for index in range(40)]
_GETTERS = attrgetter(*_ITEMS)(namedtuple("Widest", _ITEMS))
_new = tuple.__new__


class _Record(tuple[Any, ...]):
    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]]

    @classmethod
    def _make(cls, values: Any) -> Self:
        return cls(*values)

    def _replace(self, /, **changes: Any) -> Self:
        changed = _new(type(self), map(changes.pop, self._fields, self))
        if changes:
            raise TypeError(f"{type(self).__name__} has no {', '.join(changes)}")
        return changed

    def _asdict(self) -> dict[str, Any]:
        return dict(zip(self._fields, self, strict=True))

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self)

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._asdict().items())
        return f"{type(self).__name__}({fields})"


def _constructor(fields: tuple[str, ...], defaults: tuple[Any, ...]) -> Callable[..., _Record]:
    size, needed = len(fields), len(fields) - len(defaults)

    def new(cls: type[_Record], /, *values: Any, **named: Any) -> _Record:
        if len(values) == size and not named:
            return _new(cls, values)
        if len(values) < needed and all(map(named.__contains__, fields[len(values) : needed])):
            values += tuple(map(named.pop, fields[len(values) : needed]))
        rest = defaults[len(values) - needed :]
        rest = tuple(map(named.pop, fields[len(values) :], rest)) if named else rest
        if named or not needed <= len(values) <= size:
            raise TypeError(f"{cls.__name__} takes {', '.join(fields)}")
        return _new(cls, values + rest)

    return new


class _Maker(type):
    def __new__(cls, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> Any:
        """A plain class, since `isinstance` is slower with a metaclass."""
        record: Any = type(name, (_Record,), body | {"__slots__": ()})
        record._fields = fields = tuple(record.__annotations__)
        record.__match_args__ = fields  # type: ignore[misc]
        record.__new__ = _constructor(fields, tuple([body[f] for f in fields if f in body]))
        for index, field in enumerate(fields):
            setattr(record, field, _GETTERS[index])
        return record


if TYPE_CHECKING:
    from typing import NamedTuple
else:
    NamedTuple = type.__new__(_Maker, "NamedTuple", (), {})
