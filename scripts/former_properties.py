#!/usr/bin/env python3
"""Print data/former-properties.txt: the property values that characters had in older versions of Unicode.

It needs Node.js and npm, which fetch Unicode's database as the packages @unicode/unicode-VERSION.
"""

import json
import subprocess
import tempfile
from itertools import groupby

VERSIONS = [
    *("3.2", "4.0", "4.1", "5.0", "5.1", "5.2", "6.0", "6.1", "6.2", "6.3", "7.0", "8.0", "9.0", "10.0", "11.0"),
    *("12.0", "12.1", "13.0", "14.0", "15.0", "15.1", "16.0", "17.0", "18.0"),
]
PROPERTIES = {
    "gc": "General_Category",
    "sc": "Script",
    "bc": "Bidi_Class",
    "jt": "Joining_Type",
    "InSC": "Indic_Syllabic_Category",
}
CATEGORY_GROUPS = {"Letter", "Cased_Letter", "Mark", "Number", "Punctuation", "Symbol", "Separator", "Other"}
READER = """
import { existsSync, readdirSync } from "node:fs";
const folder = `${process.cwd()}/node_modules/@unicode/unicode-${process.argv[1]}.0/${process.argv[2]}`;
const values = {};
for (const value of existsSync(folder) ? readdirSync(folder).filter((name) => !name.includes(".")) : []) {
    const ranges = (await import(`${folder}/${value}/ranges.mjs`)).default;
    values[value] = ranges.map((range) => [range.begin, range.end]);
}
console.log(JSON.stringify(values));
"""

Values = dict[int, str]


def install(folder: str, versions: list[str]) -> None:
    packages = [f"@unicode/unicode-{version}.0" for version in versions]
    subprocess.run(["npm", "install", "--silent", "--prefix", folder, *packages], check=True)


def as_ranges(codes: list[int]) -> list[str]:
    runs = [[code for _, code in run] for _, run in groupby(enumerate(codes), lambda item: item[1] - item[0])]
    return [f"{run[0]:04X}-{run[-1]:04X}" for run in runs]


def read(folder: str, version: str, name: str) -> Values:
    command = ["node", "--input-type=module", "-e", READER, version, name]
    listed = json.loads(subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout)
    ignored = CATEGORY_GROUPS | {"Unassigned", "Private_Use"} if name == "General_Category" else set()
    return {
        code: value
        for value, ranges in listed.items()
        if value not in ignored
        for first, end in ranges
        for code in range(first, end)
    }


def properties_of(folder: str, version: str) -> dict[str, Values]:
    """The value of each assigned character, for the properties that this version has."""
    listed = {alias: read(folder, version, name) for alias, name in PROPERTIES.items()}
    categories = listed["gc"]

    def unlisted(alias: str, code: int) -> str:
        if alias == "jt":
            is_transparent = categories[code] in ("Nonspacing_Mark", "Enclosing_Mark", "Format")
            return "Transparent" if is_transparent else "Non_Joining"
        return {"sc": "Common", "bc": "Left_To_Right", "InSC": "Other"}[alias]

    return {
        alias: {code: values.get(code) or unlisted(alias, code) for code in categories}
        for alias, values in listed.items()
        if values
    }


def main() -> None:
    # By property and character, the values that differ from today's, each with its version.
    former: dict[tuple[str, int], list[tuple[str, str]]] = {}
    with tempfile.TemporaryDirectory() as folder:
        install(folder, VERSIONS)
        today = properties_of(folder, VERSIONS[-1])
        for version in VERSIONS[:-1]:
            for alias, values in properties_of(folder, version).items():
                for code, value in values.items():
                    if value != today[alias][code]:
                        former.setdefault((alias, code), []).append((value, version))
    spans = sorted(
        (alias, value, versions[0], versions[-1], code)
        for (alias, code), history in former.items()
        for (value, _), run in groupby(
            enumerate(history), lambda item: (item[1][0], VERSIONS.index(item[1][1]) - item[0])
        )
        if (versions := [version for _, (_, version) in run])
    )
    print(
        f"# Values that differ from those of Unicode {VERSIONS[-1]}: property, value, first and last version, characters."
    )
    print("# See LICENSE-UNICODE.")
    for key, group in groupby(spans, lambda span: span[:4]):
        print(*key, *as_ranges([span[4] for span in group]))


if __name__ == "__main__":
    main()
