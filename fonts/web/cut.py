#!/usr/bin/env python3
"""Cuts the text fonts of web pages from the built-in ones. It needs `pip install fonttools brotli`.

Cutting and compressing a font takes longer than converting a paper, so it is done once, and the result is kept.
"""

import csv
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

HERE = Path(__file__).resolve().parent
FAMILY = "Mathpress Web"


def rows(name: str) -> list[list[str]]:
    with (HERE / name).open(encoding="utf-8") as table:
        return [row for row in csv.reader(table, delimiter="\t") if not row[0].startswith("#")]


def cut(source: Path, ranges: str, target: Path) -> None:
    options = subset.Options(layout_features=["kern", "liga"], hinting=False, desubroutinize=True)
    options.drop_tables += ["FFTM", "TeX", "BASE"]
    font = TTFont(source, recalcTimestamp=False)
    # A tie is as wide as any other space, and Latin Modern's own is wider.
    for table in font["cmap"].tables:
        if table.isUnicode():
            table.cmap[0xA0] = table.cmap[0x20]
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=subset.parse_unicodes(ranges))
    subsetter.subset(font)
    # Both licences ask that a changed font have another name.
    name = f"MathpressWeb-{target.stem}"
    for record in font["name"].names:
        record.string = {1: FAMILY, 3: name, 4: name, 6: name}.get(record.nameID, record.string)
    if "CFF " in font:
        outlines = font["CFF "].cff
        outlines.fontNames[0] = outlines.topDictIndex[0].FullName = name
        outlines.topDictIndex[0].FamilyName = FAMILY
    font.flavor = "woff2"
    font.save(target)


def main() -> None:
    for face, _descriptors, *sources in rows("faces.tsv"):
        for (script, ranges), source in zip(rows("scripts.tsv"), sources, strict=True):
            if source != "-":
                cut(HERE.parent / source, ranges, HERE / f"{face}-{script}.woff2")


if __name__ == "__main__":
    main()
