#!/usr/bin/env python3
"""Times mathpress beside its peers, and on inputs of growing size. Build it first: cargo build --release.

peers   against math-core, KaTeX and pdflatex, whole processes in turns. A peer that cannot be run is skipped.
kernels a paper that loads expl3 against pdflatex, and one that needs no TeX tree against another build (--against).
growth  time and peak memory at 1, 10 and 100 times the size of a formula, a table and a document.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PEERS = ROOT / "target" / "peers"
PDFLATEX = ["pdflatex", "-interaction=batchmode", "-no-shell-escape"]
RECORDS = 100_000
KATEX = """
const katex = require("katex");
const answers = require("fs").readFileSync(0, "utf8").trimEnd().split("\\n").map((line) => {
  const { id, tex, display } = JSON.parse(line);
  const options = { output: "mathml", displayMode: display, throwOnError: false, strict: false };
  return JSON.stringify({ id, mathml: katex.renderToString(tex, options) });
});
process.stdout.write(answers.join("\\n"));
"""

EXPL3 = r"""
\usepackage{expl3,xparse}
\ExplSyntaxOn
\NewDocumentCommand\sorted{m}{
  \seq_set_from_clist:Nn \l_tmpa_seq {#1}
  \seq_sort:Nn \l_tmpa_seq { \fp_compare:nTF { ##1 > ##2 } \sort_return_swapped: \sort_return_same: }
  \seq_use:Nn \l_tmpa_seq {,~}
}
\ExplSyntaxOff
\AtEndDocument{\sorted{3, 1.5, 2}}
"""

Command = Sequence[str | Path]


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float


def run(command: Command, folder: Path, stdin: Path = Path(os.devnull)) -> Cost:
    with stdin.open() as source:
        started = time.perf_counter()
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(command, cwd=folder, stdin=source, stdout=quiet, stderr=quiet)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        sys.exit(f"{command} ended with status {process.returncode}")
    return Cost(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def race(
    title: str, commands: dict[str, Command], folder: Path, stdin: Path = Path(os.devnull), rounds: int = 5
) -> None:
    """Prints the best round for each command, as a multiple of the first one's time."""
    results = [[run(command, folder, stdin).seconds for command in commands.values()] for _ in range(rounds)]
    best = [min(times) for times in zip(*results, strict=True)]
    print(title)
    for name, seconds in zip(commands, best, strict=True):
        print(f"  {name:28} {seconds * 1000:9.1f} ms {seconds / best[0]:8.2f}x")


def prepared(name: str, *attempts: Command) -> bool:
    """Whether one of the commands that would fetch or build a peer succeeds."""
    PEERS.mkdir(parents=True, exist_ok=True)
    for command in attempts:
        if shutil.which(command[0]) and not subprocess.run(command, cwd=PEERS, capture_output=True, check=False).returncode:
            return True
    print(f"skipping {name}, which cannot be run here", file=sys.stderr)
    return False


def peers(program: Path, formulas: Path, paper: Path, scratch: Path) -> None:
    lines = formulas.read_text().splitlines()
    given = [json.loads(line) if formulas.suffix == ".jsonl" else {"tex": line} for line in lines if line]
    records = scratch / "records.jsonl"
    records.write_text("".join(json.dumps({**given[n % len(given)], "id": str(n)}) + "\n" for n in range(RECORDS)))
    commands: dict[str, Command] = {f"mathpress -j {jobs}": [program, "batch", "-j", jobs] for jobs in "12"}
    shutil.copytree(ROOT / "benches" / "math-core", PEERS / "math-core", dirs_exist_ok=True)
    build = ["build", "--release", "--manifest-path", "math-core/Cargo.toml"]
    if prepared("math-core", ["cargo", *build], ["cargo", "+nightly", *build]):
        commands["math-core"] = [PEERS / "math-core/target/release/math-core-batch"]
    if prepared("KaTeX", ["npm", "install", "--prefix", ".", "katex@0.16"]):
        commands["KaTeX"] = ["node", "-e", KATEX]
    race(f"{RECORDS:,} formulas to MathML", commands, PEERS, records)

    if not prepared("pdflatex", ["pdflatex", "--version"]):
        return
    tex = given[min(4, len(given) - 1)]["tex"]
    (scratch / "one.tex").write_text(rf"\documentclass{{article}}\begin{{document}}\[{tex}\]\end{{document}}")
    ours: Command = [program, "--display", "-e", tex, "-o", "ours.pdf"]
    race("one formula to PDF", {"mathpress": ours, "pdflatex": [*PDFLATEX, "one"]}, scratch)
    folder = shutil.copytree(paper.parent, scratch / "paper", copy_function=shutil.copyfile)
    twice = f"{' '.join(PDFLATEX)} \"$0\"; {' '.join(PDFLATEX)} \"$0\""
    for output in ("pdf", "html"):
        ours = [program, paper.name, "-o", f"ours.{output}"]
        race(f"{paper.name} to {output}", {"mathpress": ours, "pdflatex, twice": ["sh", "-c", twice, paper.name]}, folder)


def kernels(program: Path, against: Path | None, paper: Path, scratch: Path) -> None:
    folder = shutil.copytree(paper.parent, scratch / "paper", copy_function=shutil.copyfile)
    (folder / "expl3-paper.tex").write_text(paper.read_text().replace(r"\begin{document}", EXPL3 + r"\begin{document}"))
    has_pdflatex = prepared("pdflatex", ["pdflatex", "--version"])
    for output in ("pdf", "html"):
        if against:
            arguments = [paper.name, "-o", f"ours.{output}"]
            builds: dict[str, Command] = {"mathpress": [program, *arguments], "the other build": [against, *arguments]}
            race(f"{paper.name} to {output}", builds, folder, rounds=50)
        if has_pdflatex:
            ours: Command = [program, "expl3-paper.tex", "-o", f"ours.{output}"]
            commands = {"mathpress": ours, "pdflatex, once": [*PDFLATEX, "expl3-paper"]}
            race(f"{paper.name} with expl3 to {output}", commands, folder, rounds=10)


def formula(size: int) -> str:
    return "+".join(rf"\frac{{a_{{{n}}}}}{{(x-{n})^2}}" for n in range(100 * size))


def table(size: int) -> str:
    rows = ("&".join(f"x_{{{row}}}^{column}" for column in range(10)) for row in range(30 * size))
    return r"\begin{matrix}" + r"\\".join(rows) + r"\end{matrix}"


def document(size: int) -> str:
    """About ten pages for each unit of size."""
    head, rest = (ROOT / "examples" / "paper.tex").read_text().split(r"\section", 1)
    body = r"\section" + rest.replace(r"\end{document}", "")
    labelled = (body.replace("ref{", f"ref{{{n}").replace("label{", f"label{{{n}") for n in range(10 * size))
    return head + "".join(labelled) + r"\end{document}"


def growth(program: Path, scratch: Path) -> None:
    jobs: list[tuple[Callable[[int], str], str]] = [
        (formula, "mml"), (formula, "pdf"), (table, "mml"), (table, "pdf"), (document, "html"), (document, "pdf"),
    ]  # fmt: skip
    print(f"{'':18}" + "".join(f"{f'{size}x':>24}" for size in (1, 10, 100)))
    for make, output in jobs:
        cells = []
        for size in (1, 10, 100):
            (scratch / "input.tex").write_text(make(size))
            cost = min(run([program, "input.tex", "-o", f"output.{output}"], scratch) for _ in range(3))
            cells.append(f"{cost.seconds * 1000:11.1f} ms {cost.megabytes:6.0f} MB")
        print(f"{f'{make.__name__} to {output}':18}" + "".join(cells))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("work", choices=["peers", "kernels", "growth"])
    parser.add_argument("--program", type=Path, default=ROOT / "target/release/mathpress")
    parser.add_argument("--against", type=Path, help="another build of mathpress")
    parser.add_argument("--formulas", type=Path, default=ROOT / "benches/formulas.txt", help="one a line, or .jsonl")
    parser.add_argument("--paper", type=Path, default=ROOT / "examples/paper.tex")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.work == "peers":
            peers(arguments.program.resolve(), arguments.formulas, arguments.paper.resolve(), Path(scratch))
        elif arguments.work == "kernels":
            against = arguments.against and arguments.against.resolve()
            kernels(arguments.program.resolve(), against, arguments.paper.resolve(), Path(scratch))
        else:
            growth(arguments.program.resolve(), Path(scratch))


if __name__ == "__main__":
    main()
