"""Finds or installs the Chromium that the browser test drives."""

from __future__ import annotations

import os
from pathlib import Path
import shutil

from ..paths import ENVIRONMENTS
from . import debian
from .commands import announce, run
from .environments import testing_python

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_ASK_PLAYWRIGHT = """
from playwright.sync_api import sync_playwright
with sync_playwright() as playwright:
    print(playwright.chromium.executable_path)
"""


def chromium() -> Path:
    """Return the one in $CHROMIUM or on the path, else Debian's, else Playwright's."""
    for name in (os.environ.get("CHROMIUM", ""), *_NAMES):
        if name and (found := shutil.which(name)):
            return Path(found)
    if debian.is_debian():
        return _debians(ENVIRONMENTS / "chromium")
    python = testing_python()
    run(python, "-m", "playwright", "install", "--no-shell", "chromium")
    return Path(run(python, "-c", _ASK_PLAYWRIGHT).strip())


def _debians(folder: Path) -> Path:
    starter = folder / "chromium"
    if starter.exists():
        return starter
    announce("Unpacking Debian's Chromium")
    root = debian.unpack(folder, ("chromium", "chromium-common", "fonts-dejavu-core"))
    (folder / "fonts.conf").write_text(
        f"<fontconfig><dir>{root}/usr/share/fonts</dir>"
        f"<cachedir>{folder}/font-cache</cachedir></fontconfig>"
    )
    fonts = {"FONTCONFIG_FILE": str(folder / "fonts.conf")}
    debian.write_starter(starter, root, "usr/lib/chromium/chromium", fonts)
    return starter
