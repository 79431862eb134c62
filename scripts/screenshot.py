#!/usr/bin/env python3
"""Print docs/screen.svg: the screen that the given lvt binary draws in tmux, cell for cell."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from html import escape
from itertools import groupby
from pathlib import Path

COLUMNS, ROWS = 128, 24
CELL_WIDTH, CELL_HEIGHT = 9, 19
KEYS = ["/", "5718", "Enter", "Right", "Right", "Right", "DC"]


@dataclass(frozen=True)
class Style:
    foreground: int = 253
    background: int = 234
    bold: bool = False
    underlined: bool = False


def capture(binary: Path) -> str:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(Path(__file__).parent.parent / "tables", folder, dirs_exist_ok=True)
        environment = {"PATH": os.environ["PATH"], "HOME": folder, "LANG": "C.UTF-8", "COLORTERM": "1"}

        def tmux(*arguments: str) -> str:
            command = ["tmux", "-u", "-S", f"{folder}/socket", *arguments]
            return subprocess.check_output(command, cwd=folder, env=environment, text=True)

        tmux("new-session", "-d", "-x", str(COLUMNS), "-y", str(ROWS), str(binary), "zh-hant.txt")
        try:
            time.sleep(1)
            tmux("send-keys", *KEYS)
            time.sleep(1)
            return tmux("capture-pane", "-p", "-e", "-N")
        finally:
            tmux("kill-server")


def restyled(style: Style, parameters: str) -> Style:
    codes = iter(int(code or 0) for code in parameters.split(";"))
    for code in codes:
        if code in (38, 48):
            _, index = next(codes), next(codes)
            style = replace(style, foreground=index) if code == 38 else replace(style, background=index)
        elif code == 0:
            style = Style()
        elif code in (1, 4):
            style = replace(style, bold=True) if code == 1 else replace(style, underlined=True)
    return style


def colour(index: int) -> str:
    """One of the 240 colours that every 256-colour terminal has in common."""
    cube = [(index - 16) // step % 6 for step in (36, 6, 1)]
    levels = [8 + 10 * (index - 232)] * 3 if index >= 232 else [55 + 40 * n if n else 0 for n in cube]
    return "#" + bytes(levels).hex()


def cells(screen: str) -> Iterator[tuple[int, Style, int, str]]:
    style, row, column = Style(), 0, 0
    for parameters, character in re.findall(r"\x1b\[([\d;]*)m|(.)", screen, re.DOTALL):
        if not character:
            style = restyled(style, parameters)
        elif character == "\n":
            row, column = row + 1, 0
        else:
            yield row, style, column, character
            column += width(character)


def width(character: str) -> int:
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def shapes(screen: str) -> Iterator[str]:
    for (row, style), group in groupby(cells(screen), lambda cell: cell[:2]):
        run = [(column * CELL_WIDTH, character) for _, _, column, character in group]
        top, length = row * CELL_HEIGHT, CELL_WIDTH * sum(width(character) for _, character in run)
        if style.background != Style().background:
            size = f'width="{length}" height="{CELL_HEIGHT}"'
            yield f'<rect x="{run[0][0]}" y="{top}" {size} fill="{colour(style.background)}"/>'
        if shown := [(x, character) for x, character in run if character != " "]:
            traits = ' font-weight="bold"' * style.bold + ' text-decoration="underline"' * style.underlined
            places, text = " ".join(str(x) for x, _ in shown), "".join(character for _, character in shown)
            yield f'<text x="{places}" y="{top + 14}" fill="{colour(style.foreground)}"{traits}>{escape(text)}</text>'


def main() -> None:
    size = f'width="{COLUMNS * CELL_WIDTH}" height="{ROWS * CELL_HEIGHT}"'
    font = 'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="15"'
    print(f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font} shape-rendering="crispEdges">')
    print(f'<rect {size} fill="{colour(Style().background)}"/>')
    print("\n".join(shapes(capture(Path(sys.argv[1]).resolve()))))
    print("</svg>")


if __name__ == "__main__":
    main()
