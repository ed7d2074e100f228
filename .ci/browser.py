"""Tries the web example in headless Chromium. The checks are in the `browser_*.py` beside this file.

Usage: browser.py CORRIE FOLDER [SCREENSHOTS [WORD...]]. With words, only the checks whose names hold one are run.
$PATIENCE_SECONDS is how long a check waits for the page.
"""

import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import browser_controls as controls
import browser_edits as edits
import browser_files as files
from browser_page import DRAW_NOTHING, Page, chromium
from browser_pictures import try_pictures
from browser_site import Site

SOFTWARE_GPU = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]


def checks_without_pictures(corrie: str) -> dict[str, Callable[[Page], None]]:
    return {
        "reload and reset": edits.try_reload_and_reset,
        "downloads": partial(edits.try_downloads, corrie=corrie),
        "two tabs": edits.try_two_tabs,
        "failing storage": edits.try_failing_storage,
        "older storage": edits.try_older_storage,
        "an unclosed comment": edits.try_an_unclosed_comment,
        "files together": files.try_files_together,
        "dropped materials": files.try_dropped_materials,
        "settings for flags": files.try_settings_for_flags,
        "a file chosen while loading": files.try_a_file_chosen_while_loading,
        "a failed download": files.try_failed_downloads,
        "layouts": controls.try_layouts,
        "line numbers": controls.try_line_numbers,
        "focus": controls.try_focus,
        "keys": controls.try_keys,
        "touch": controls.try_touch,
    }


def reset(page: Page) -> None:
    """Gives the next check the demo's own ground and empty storage, more quickly than a reload would."""
    page.run("localStorage.clear(); dispatchEvent(new Event('storage'))")
    page.run("document.getElementById('demo').click()")


def assert_nothing_logged(page: Page) -> None:
    faults = page.logged()
    assert not faults, "\n".join(faults[:10])


def main(corrie: str, folder: str, screenshots: str | None = None, *words: str) -> None:
    def is_wanted(name: str) -> bool:
        wanted = not words or any(word in name for word in words)
        if wanted:
            print(f"-- {name}", flush=True)
        return wanted

    with tempfile.TemporaryDirectory() as scratch:
        page_in = partial(Page, site=Site(folder), folder=Path(scratch), screenshots=Path(screenshots or scratch))
        if is_wanted("no WebGL 2"):
            with chromium("--disable-webgl2") as driver:
                page = page_in(driver)
                page.visit()
                page.wait_for("no WebGL 2", "notice-text")
        with chromium(*SOFTWARE_GPU) as driver:
            page = page_in(driver)
            with page.prepared(DRAW_NOTHING):
                page.load()
                for name, check in checks_without_pictures(corrie).items():
                    if is_wanted(name):
                        check(page)
                        assert_nothing_logged(page)
                        reset(page)
            if is_wanted("pictures"):
                try_pictures(page, corrie)
                assert_nothing_logged(page)


if __name__ == "__main__":
    main(*sys.argv[1:])
