"""The code in the manual's pages."""

import os
import re
import subprocess

from installed import ROOT
from workbench import SPLITCUT


def snippets(page, language, heading=None):
    """The blocks in that language, of the whole page or of one section."""
    text = (ROOT / page).read_text()
    if heading is not None:
        text = text.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(rf"^```{language}\n(.*?)^```", text, flags=re.DOTALL | re.MULTILINE)


def run_commands(page, heading, folder):
    """Runs the shell blocks in a folder that has the examples, and returns their output."""
    (folder / "examples").symlink_to(ROOT / "examples")
    environment = {**os.environ, "PATH": f"{SPLITCUT.parent}:{os.environ['PATH']}"}
    return subprocess.check_output(
        ["sh", "-ec", "".join(snippets(page, "sh", heading))], cwd=folder, env=environment, text=True
    )
