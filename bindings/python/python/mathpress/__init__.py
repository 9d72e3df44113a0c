"""TeX to properly grouped MathML, web pages, EPUB and print-quality PDF.

>>> to_mathml("x^2")
'<math xmlns="http://www.w3.org/1998/Math/MathML"><msup><mi>x</mi><mn>2</mn></msup></math>'
"""

import os
from collections.abc import Sequence

from . import _native
from ._diagnostics import Diagnostic, TexError
from ._native import Compiler, Formula, __version__

__all__ = ["Compiler", "Diagnostic", "Formula", "TexError", "__version__", "compile", "convert", "to_mathml"]

_Path = str | os.PathLike[str]
_PLAIN = Compiler()


def to_mathml(tex: str, display: bool = False) -> str:
    """A formula as MathML. An error in it raises TexError."""
    return _PLAIN.to_mathml(tex, display)


def compile(tex: str, display: bool = False) -> Formula:
    """A formula with its diagnostics. An error is marked in it, and the rest is converted."""
    return _PLAIN.compile(tex, display)


def convert(source: _Path, output: _Path, **options: float | _Path | Sequence[_Path] | None) -> list[Diagnostic]:
    """Converts a file as the command does, and returns the errors and warnings.

    Each keyword is an option of the command: `tex_tree="none"`, `split=True`, `css=["a.css", "b.css"]`.
    It raises OSError if the source cannot be read or the output written, and ValueError for bad options.
    """
    arguments = []
    for name, given in options.items():
        flag = "--" + name.rstrip("_").replace("_", "-")
        for value in given if isinstance(given, Sequence) and not isinstance(given, str) else [given]:
            if value is True:
                arguments.append(flag)
            elif value is not False and value is not None:
                arguments.append(f"{flag}={os.fspath(value) if isinstance(value, os.PathLike) else value}")
    # This raises the very kind of OSError that a caller would catch.
    os.stat(source)
    return _native.convert([*arguments, f"--output={_file(output)}", "--", _file(source)])


def _file(path: _Path) -> str:
    """To the command, `-` would be a standard stream."""
    name = os.fsdecode(path)
    return os.path.join(os.curdir, name) if name == "-" else name
