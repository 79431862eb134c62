#!/usr/bin/env python3
"""Write docs/screen.png: the given lvt binary in an xterm that shows sixel pictures.

Run it under xvfb-run. It needs xterm, xdotool, ImageMagick and the Noto fonts.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
TERMINAL = ["xterm", "-ti", "vt340", "-xrm", "XTerm*numColorRegisters: 256", "-tn", "xterm-256color"]
LOOKS = ["-geometry", "128x38+0+0", "-b", "0", "-bw", "0", "-fa", "DejaVu Sans Mono", "-fs", "11"]
# Take 団 out of the row of 團, go to the row of 団, and open the loupe.
KEYS = ["slash", *"5718", "Return", "Right", "Right", "Right", "Delete", "slash", *"56e3", "Return", "k"]


def main() -> None:
    binary = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(PROJECT / "tables", folder, dirs_exist_ok=True)
        environment = {**os.environ, "HOME": folder, "LANG": "C.UTF-8"}
        command = [*TERMINAL, *LOOKS, "-e", str(binary), "zh-hant.txt"]
        with subprocess.Popen(command, cwd=folder, env=environment) as terminal:
            try:
                time.sleep(3)
                window = subprocess.check_output(["xdotool", "search", "--class", "xterm"], text=True).split()[-1]
                subprocess.check_call(["xdotool", "mousemove", "200", "100", "key", "--delay", "200", *KEYS])
                time.sleep(4)
                subprocess.check_call(["import", "-window", window, "-strip", str(PROJECT / "docs/screen.png")])
            finally:
                terminal.terminate()


if __name__ == "__main__":
    main()
