"""Times the installed package beside latex2mathml, in turns within one process. It needs `pip install latex2mathml`.

Usage: python bench.py [FORMULAS], a file with one a line, or JSON Lines with `tex`.
"""

import contextlib
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

from latex2mathml import converter

import mathpress

COUNT, ROUNDS = 10_000, 5


def each(convert: Callable[[str], str], formulas: list[str]) -> None:
    for tex in formulas:
        # A formula that either refuses has still taken its time.
        with contextlib.suppress(Exception):
            convert(tex)


def main() -> None:
    file = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[2] / "benches/formulas.txt"
    lines = [line for line in file.read_text(encoding="utf-8").split("\n") if line]
    given = [json.loads(line)["tex"] for line in lines] if file.suffix == ".jsonl" else lines
    formulas = [given[index % len(given)] for index in range(COUNT)]
    compiler = mathpress.Compiler()
    programs: dict[str, Callable[[], object]] = {
        "latex2mathml": lambda: each(converter.convert, formulas),
        "to_mathml": lambda: each(mathpress.to_mathml, formulas),
        "compile_many": lambda: [formula.mathml for formula in compiler.compile_many(formulas)],
    }
    best = dict.fromkeys(programs, float("inf"))
    for _ in range(ROUNDS):
        for name, program in programs.items():
            started = time.perf_counter()
            program()
            best[name] = min(best[name], time.perf_counter() - started)
    for name, seconds in best.items():
        print(f"{name:14} {seconds / COUNT * 1e6:8.1f} µs a formula {best['latex2mathml'] / seconds:8.1f}x")


if __name__ == "__main__":
    main()
