#!/usr/bin/env python3
"""Print data/recent-characters.txt: the ages and names of the characters that are too new for the crates.

It needs Node.js and npm, which fetch Unicode's database as the packages @unicode/unicode-VERSION.
"""

import json
import subprocess
import tempfile
from itertools import pairwise

from former_properties import as_ranges, install, read

LAST_WITH_AGES = "16.0"
LAST_WITH_NAMES = "17.0"
VERSIONS = [LAST_WITH_AGES, "17.0", "18.0"]
NAMES = """
const path = `${process.cwd()}/node_modules/@unicode/unicode-${process.argv[1]}.0/Names/index.mjs`;
console.log(JSON.stringify([...(await import(path)).default]));
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        install(folder, VERSIONS)
        assigned = {version: set(read(folder, version, "General_Category")) for version in VERSIONS}
        command = ["node", "--input-type=module", "-e", NAMES, VERSIONS[-1]]
        names = dict(json.loads(subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout))
    print("# A version and the characters that came with it, a character and its name, or a range and the start of")
    print("# its names, which end in the code point. See LICENSE-UNICODE.")
    for before, version in pairwise(VERSIONS):
        print(version, *as_ranges(sorted(assigned[version] - assigned[before])))
    by_prefix: dict[str, list[int]] = {}
    for code in sorted(assigned[VERSIONS[-1]] - assigned[LAST_WITH_NAMES]):
        name = names.get(code, "")
        if name.endswith(f"-{code:04X}"):
            by_prefix.setdefault(name.removesuffix(f"{code:04X}"), []).append(code)
        elif name.isupper():
            print(f"{code:04X}", name)
    for prefix, codes in by_prefix.items():
        for span in as_ranges(codes):
            print(span, prefix)


if __name__ == "__main__":
    main()
