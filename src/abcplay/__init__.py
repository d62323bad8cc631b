"""Play ABC music notation. The names here are the whole public API; see docs/library.md."""

from abcplay.api import Performance, parse, perform, read
from abcplay.errors import AbcplayError
from abcplay.notation.ast import Piece
from abcplay.notation.diagnostics import Diagnostic

__all__ = ["AbcplayError", "Diagnostic", "Performance", "Piece", "parse", "perform", "read"]
__version__ = "0.1.0"
