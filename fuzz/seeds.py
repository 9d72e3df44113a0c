"""Writes a dictionary and a first corpus for each fuzz target, from grammar/ and tests/cases."""

import hashlib
import json
import re
import zlib
from collections.abc import Iterable
from pathlib import Path

FUZZ = Path(__file__).resolve().parent
GRAMMAR = FUZZ.parent / "grammar"
CASES = FUZZ.parent / "tests" / "cases"

NUMBERS = ["0", "-1", "255", "1000", "65536", "2147483647", "-2147483647", "99999999999999999999", "1e38", ".00001"]
UNITS = ["pt", "em", "ex", "mu", "sp", "fil", "in", "%", "16383pt", "-16383pt", "0pt"]
CHARACTERS = ["é", "α", "𝑥", "א", "中", "\u0301", "\u00a0", "\u00ad", "\u2061", "\u2062", "\u202e", "\uffff"]
TEX = ["{}", "{a}", "{1}", "[1]", "#1", "$$", "$x$", "\\\\", "\\a", "\\def\\a", "\\def\\a#1{#1}", "^^M", "\n\n"]
XML = ["<![CDATA[", "]]>", "<!--", "-->", "<?a ?>", "&#x", "&e;", "<!DOCTYPE math [<!ENTITY e 'x'>]>", ' xmlns:m="a"']


def texts(folder: Path, *patterns: str) -> list[str]:
    return [path.read_text(encoding="utf-8") for pattern in patterns for path in sorted(folder.glob(pattern))]


def rows(name: str) -> list[list[str]]:
    return [line.split("\t") for line in texts(GRAMMAR, name)[0].splitlines() if line and not line.startswith("#")]


def tex_words(*patterns: str) -> set[str]:
    text = "\n".join(texts(GRAMMAR, *patterns))
    environments = re.findall(r"\\newenvironment\{([A-Za-z*]+)", text) + re.findall(r"\\def\\end([A-Za-z]+)", text)
    words = {f"\\{edge}{{{name}}}" for name in environments for edge in ("begin", "end")}
    return words | {f"{command} " for command in re.findall(r"\\[A-Za-z]+(?![A-Za-z@])", text)} | set(TEX)


def loaders(command: str, folder: str) -> set[str]:
    return {f"\\{command}{{{path.stem}}}" for path in (GRAMMAR / folder).glob("*.tex")}


def mathml_words() -> set[str]:
    forms = ("<{0}>", "</{0}>", "<{0}/>", "<{0}><mn>1</mn></{0}>")
    words = {form.format(row[0]) for row in rows("elements.tsv") for form in forms}
    for name, values, *_ in rows("attributes.tsv"):
        for value in values.split():
            words |= {f' {name}="{each}"' for each in (["2", "-9em", "900%"] if "<" in value else [value])}
    return words | set(XML) | {f"<mo>{row[1].split()[0]}</mo>" for row in rows("roles.tsv")}


def write(target: str, words: set[str], seeds: Iterable[str]) -> None:
    folder = FUZZ / "corpus" / target
    folder.mkdir(parents=True, exist_ok=True)
    entries = sorted(word.encode() for word in words.union(NUMBERS, UNITS, CHARACTERS))
    lines = ('"' + "".join(f"\\x{byte:02x}" for byte in entry) + '"\n' for entry in entries if len(entry) <= 64)
    folder.with_suffix(".dict").write_text("".join(lines), encoding="ascii")
    folder.with_suffix(".json").write_text(json.dumps([entry.decode() for entry in entries]), encoding="ascii")
    for seed in seeds:
        # The first byte chooses the options.
        for choice in (0, zlib.crc32(seed.encode()) & 255):
            data = bytes([choice]) + seed.encode()
            (folder / hashlib.sha1(data).hexdigest()).write_bytes(data)


def document(case: str) -> str:
    preamble, mark, body = case.partition("%%\n")
    start = "" if "\\document" in preamble else "\\documentclass{article}"
    return f"{start}{preamble}\\begin{{document}}{body}\\end{{document}}" if mark else case


def main() -> None:
    inputs = re.findall(r"^in: +(.*)", "\n".join(texts(CASES, "*/*.txt")), re.MULTILINE)
    inputs += [line for text in texts(CASES, "layout/*.txt") for line in text.splitlines() if line[:1] not in "#="]
    mathml = [text.replace("⏎", "\n") for text in inputs if text.startswith("<")]
    formulas = [text.replace("⏎", "\n") for text in inputs if not text.startswith("<")]
    documents = re.findall(r"^== .*?\n(.*?)\n--$", "\n".join(texts(CASES, "documents/*.txt")), re.MULTILINE | re.DOTALL)

    core = tex_words("commands.tsv", "primitives.tsv", "registers.tsv", "kernel/*")
    packages = tex_words("symbols.tsv", "math-packages/*.tex") | loaders("require", "math-packages")
    styles = tex_words("document.tsv", "formats/**/*.tex", "classes/*", "packages/*")
    styles |= loaders("usepackage", "packages") | loaders("documentclass", "classes")
    write("formula", core | packages, formulas)
    write("mathml", mathml_words(), mathml)
    write("layout", mathml_words() | tex_words("commands.tsv"), mathml + formulas)
    write("document", core | styles, map(document, documents))


if __name__ == "__main__":
    main()
