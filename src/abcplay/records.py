"""Immutable records that are quick to define, for the modules that every run imports.

`typing.NamedTuple` and a frozen `dataclass` compile methods for each class, and that was a fifth of
the work for one tune. These use closures instead. To the type checker they are the same.
"""

from collections import namedtuple
from dataclasses import FrozenInstanceError, dataclass
from operator import attrgetter
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, Self, TypeVar, dataclass_transform

__all__ = ["NamedTuple", "frozen_dataclass"]

Node = TypeVar("Node")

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


class _Maker(type):
    def __new__(cls, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> Any:
        """It makes a plain class, since `isinstance` is slower with a metaclass."""
        record: Any = type(name, (_Record,), body | {"__slots__": ()})
        fields, defaults = _fields_of(record)
        size = len(fields)

        def new(kind: type[_Record], /, *values: Any, **named: Any) -> _Record:
            if named or len(values) != size:
                values = _completed(values, named, fields, defaults)
            return _new(kind, values)

        record.__new__, record._fields = new, fields
        record.__match_args__ = fields  # type: ignore[misc]
        for index, field in enumerate(fields):
            setattr(record, field, _GETTERS[index])
        return record


if TYPE_CHECKING:
    from typing import NamedTuple
else:
    NamedTuple = type.__new__(_Maker, "NamedTuple", (), {})  # it cannot be generic


@dataclass_transform(frozen_default=True, eq_default=False)
def frozen_dataclass(plain: type[Node]) -> type[Node]:
    """As `dataclass(frozen=True, slots=True, eq=False, repr=False)`."""
    fields, defaults = _fields_of(plain)
    node: Any = dataclass(slots=True, init=False, eq=False, repr=False)(plain)
    size, setters = len(fields), [*enumerate(getattr(node, field).__set__ for field in fields)]

    def fill(self: Node, /, *values: Any, **named: Any) -> None:
        if named or len(values) != size:
            values = _completed(values, named, fields, defaults)
        for index, set_field in setters:
            set_field(self, values[index])

    node.__init__, node.__setattr__, node.__delattr__ = fill, _refuse, _refuse
    node.__dataclass_params__.frozen = True  # as it now is, for whoever asks
    node.__reduce__ = lambda self: (node, tuple([getattr(self, field) for field in fields]))
    return node  # type: ignore[no-any-return]


def _refuse(node: object, field: str, value: object = None) -> NoReturn:
    raise FrozenInstanceError(f"cannot change {field!r}")


def _fields_of(kind: type) -> tuple[tuple[str, ...], tuple[Any, ...]]:
    """Their names, and the defaults of the last."""
    fields, body = tuple(kind.__annotations__), vars(kind)
    return fields, tuple([body[field] for field in fields if field in body])


def _completed(
    values: tuple[Any, ...],
    named: dict[str, Any],
    fields: tuple[str, ...],
    defaults: tuple[Any, ...],
) -> tuple[Any, ...]:
    """A call's arguments in the order of the fields."""
    needed = len(fields) - len(defaults)
    if not named and needed <= len(values) <= len(fields):
        return values + defaults[len(values) - needed :]
    for field in fields[len(values) : needed]:
        values += (named.pop(field),) if field in named else ()
    rest = tuple(map(named.pop, fields[len(values) :], defaults[len(values) - needed :]))
    if named or not needed <= len(values) <= len(fields):
        raise TypeError(f"the fields are {', '.join(fields)}")
    return values + rest
