"""Play ABC music notation. The names here are the whole public API; see docs/library.md."""

__all__ = ["AbcplayError", "Diagnostic", "Performance", "Piece", "parse", "perform", "read"]
__all__ += ["find", "write"]
__version__ = "0.3.0"

TYPE_CHECKING = False
if TYPE_CHECKING:
    from abcplay.api import Performance, find, parse, perform, read, write
    from abcplay.errors import AbcplayError
    from abcplay.notation.ast import Piece
    from abcplay.notation.diagnostics import Diagnostic
else:
    # On first use, so that the command can catch Ctrl-C before it imports anything large.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'abcplay' has no attribute {name!r}")
        from abcplay import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
