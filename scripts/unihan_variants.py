#!/usr/bin/env python3
"""Print data/unihan-variants.txt, from the Unihan files in Debian's unicode-data package."""

import bz2
import sys
from collections.abc import Iterator
from pathlib import Path

SOURCE = Path("/usr/share/unicode/Unihan_Variants.txt.bz2")
KINDS = {
    "kSimplifiedVariant": "simplified",
    "kTraditionalVariant": "traditional",
    "kSemanticVariant": "semantic",
    "kZVariant": "z-variant",
}


def character(notation: str) -> str:
    """Read U+5718, with or without the sources that follow a '<'."""
    return chr(int(notation.split("<")[0].removeprefix("U+"), 16))


def relations(lines: list[str]) -> Iterator[str]:
    for line in lines:
        if line.startswith("U+"):
            subject, field, values = line.split("\t")
            own = character(subject)
            others = "".join(c for c in map(character, values.split()) if c != own)
            if field in KINDS and others:
                yield f"{own} {KINDS[field]} {others}"


def main() -> None:
    source = Path(sys.argv[1]) if len(sys.argv) > 1 else SOURCE
    lines = bz2.decompress(source.read_bytes()).decode("utf-8").splitlines()
    version = next(line for line in lines if line.startswith("# Unicode version"))
    header = [
        "# Derived from Unihan_Variants.txt by scripts/unihan_variants.py, which keeps",
        "# four of its fields and writes characters in place of code points.",
        version,
        "# Copyright Unicode, Inc. The licence is in LICENSE-UNICODE beside this file.",
    ]
    text = "\n".join([*header, *sorted(relations(lines))]) + "\n"
    sys.stdout.buffer.write(text.encode("utf-8"))


if __name__ == "__main__":
    main()
