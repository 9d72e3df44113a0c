"""Errors and warnings, as plain data."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning, with its place. `start` and `end` are indexes of characters; lines count from 1."""

    severity: Literal["error", "warning"]
    code: str
    """The kind of fault, as a stable name such as `undefined-command`."""
    message: str
    hint: str | None
    file: str | None
    """The name of a file, `<preamble>`, or None for the formula itself."""
    line: int
    column: int
    start: int
    end: int

    def __str__(self) -> str:
        place = f"{self.file + ':' if self.file else ''}{self.line}:{self.column}"
        return f"{place}: {self.severity}[{self.code}]: {self.message}" + (f" ({self.hint})" if self.hint else "")


class TexError(ValueError):
    """A formula or a preamble has an error. `diagnostics` lists the errors and the warnings."""

    def __init__(self, diagnostics: list[Diagnostic]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(str(diagnostic) for diagnostic in self.diagnostics if diagnostic.severity == "error")
