#!/usr/bin/env python3
"""Print data/bidi-3.2.txt from the copy of Unicode 3.2 that Python keeps for IDNA2003."""

import textwrap
from itertools import groupby
from unicodedata import ucd_3_2_0


def direction(code: int) -> str:
    if 0xD800 <= code <= 0xDFFF:
        return ""
    return {"R": "R", "AL": "R", "L": "L"}.get(ucd_3_2_0.bidirectional(chr(code)), "")


def main() -> None:
    print("# The right-to-left (R, AL) and left-to-right (L) characters of Unicode 3.2. See LICENSE-UNICODE.")
    runs = [(kind, list(codes)) for kind, codes in groupby(range(0x110000), direction)]
    for wanted in "RL":
        ranges = " ".join(f"{codes[0]:04X}-{codes[-1]:04X}" for kind, codes in runs if kind == wanted)
        for line in textwrap.wrap(ranges, 116, break_on_hyphens=False):
            print(wanted, line)


if __name__ == "__main__":
    main()
