"""The code in the manual's pages."""

import re

from installed import ROOT


def snippets(page, language, heading=None):
    """The blocks in that language, of the whole page or of one section."""
    text = (ROOT / page).read_text()
    if heading is not None:
        text = text.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(rf"^```{language}\n(.*?)^```", text, flags=re.DOTALL | re.MULTILINE)
