"""Drives the web example in headless Chromium, as its user would."""

import base64
import io
import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from browser_site import Site
from numpy.typing import NDArray
from PIL import Image
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement

Picture = NDArray[np.float64]

PATIENCE_SECONDS = float(os.environ.get("PATIENCE_SECONDS", "600"))
MARKUP = "<img src=x onerror=document.title=1>"
READ_A_PIXEL = """const gl = arguments[0].getContext("webgl2");
gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));"""
# Drawing in software takes nearly all the time, so checks that need no picture switch it off.
DRAW_NOTHING = """addEventListener("DOMContentLoaded", async () => {
    const { Viewer } = await import(`${location.origin}/pkg/corrie_web.js`);
    Viewer.prototype.draw = function () { window.viewer = this; return 1; };
});"""


class Page:
    def __init__(self, driver: webdriver.Chrome, site: Site, folder: Path, screenshots: Path) -> None:
        self.driver = driver
        self.site = site
        self.folder = folder
        self.screenshots = screenshots

    def run(self, script: str, *arguments: object) -> Any:
        return self.driver.execute_script(script, *arguments)

    def command(self, name: str, **parameters: object) -> Any:
        return self.driver.execute_cdp_cmd(name, parameters)

    @contextmanager
    def prepared(self, script: str) -> Iterator[None]:
        """Runs `script` first in each page that this tab loads meanwhile."""
        added = self.command("Page.addScriptToEvaluateOnNewDocument", source=script)
        yield
        self.command("Page.removeScriptToEvaluateOnNewDocument", **added)

    def visit(self) -> None:
        self.driver.get(f"{self.site.address}/?time=0")

    def load(self) -> None:
        self.visit()
        self.wait_for_start()

    def wait_for_start(self) -> None:
        self.wait("the first frame", lambda: self.element("view").get_attribute("data-settled"))

    def element(self, name: str) -> WebElement:
        return self.driver.find_element(By.ID, name)

    def text(self, name: str) -> str:
        return str(self.element(name).get_property("textContent"))

    def material(self) -> str:
        return str(self.element("material").get_property("value"))

    def actions(self) -> ActionChains:
        return ActionChains(self.driver, duration=0)

    def click(self, label: str) -> None:
        self.driver.find_element(By.XPATH, f"//button[.='{label}']").click()

    def wait(self, what: str, holds: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not holds():
            assert time.monotonic() < deadline, f"{what}: {self.text('notice-text')} {self.text('messages')}"
            time.sleep(0.1)

    def wait_for(self, words: str, where: str = "messages") -> None:
        self.wait(words, lambda: words in self.text(where))

    def pass_frames(self) -> None:
        self.driver.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")

    def photograph(self, name: str) -> None:
        (self.screenshots / f"{name}.png").write_bytes(self.driver.get_screenshot_as_png())

    def settled(self, name: str) -> Picture:
        """The canvas, once a new frame says that it is as sharp as it will get."""
        canvas = self.element("view")
        self.run("delete arguments[0].dataset.settled", canvas)
        self.wait(name, lambda: canvas.get_attribute("data-settled") == "true")
        # Reading a pixel waits for the frames that are queued, which a screenshot has no patience for.
        self.run(READ_A_PIXEL, canvas)
        self.photograph(name)
        captions = "for (const caption of document.querySelectorAll('#hint, #speed')) caption.hidden = arguments[0]"
        self.run(captions, True)
        picture = Image.open(io.BytesIO(canvas.screenshot_as_png))
        self.run(captions, False)
        return np.asarray(picture.convert("RGB"), dtype=np.float64)

    def edit(self, old: str, new: str) -> None:
        assert old in self.material(), old
        self.driver.execute_async_script(
            """const [old, replacement, done] = arguments, editor = document.getElementById("material");
            editor.value = editor.value.replace(old, replacement);
            editor.dispatchEvent(new Event("input"));
            setTimeout(() => requestAnimationFrame(() => done()), 300);""",
            old,
            new,
        )

    def drop(self, files: dict[str, bytes]) -> None:
        """Returns once the page has dealt with the files."""
        self.run(
            """const dataTransfer = new DataTransfer();
            for (const [name, content] of arguments[0]) {
                dataTransfer.items.add(new File([Uint8Array.from(atob(content), (c) => c.charCodeAt(0))], name));
            }
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));""",
            [[name, base64.b64encode(content).decode()] for name, content in files.items()],
        )
        self.wait("the drop", lambda: not self.text("messages").startswith("Reading "))

    def download(self, start: Callable[[], object], count: int = 2) -> list[Path]:
        """The files that `start` has the page download, by name: the material, then any scene."""
        folder = self.folder / f"downloads {time.monotonic_ns()}"
        folder.mkdir()
        self.command("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(folder))
        start()
        self.wait("the download", lambda: len(list(folder.glob("*.xml"))) == len(list(folder.iterdir())) == count)
        return sorted(folder.iterdir())

    def assert_no_markup(self) -> None:
        assert not self.driver.find_elements(By.TAG_NAME, "img"), "a user's text became markup"

    def logged(self) -> list[str]:
        """The console's warnings and errors since the last call. WebGL reports each of its errors there."""
        entries = self.driver.execute("getLog", {"type": "browser"})["value"]
        expected = ["CONTEXT_LOST_WEBGL", "GPU stall"]
        return [entry["message"] for entry in entries if not any(words in entry["message"] for words in expected)]


@contextmanager
def chromium(*flags: str) -> Iterator[webdriver.Chrome]:
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    quiet = ["--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
    sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
    for flag in ["--headless", "--disable-quic", "--window-size=1000,560", *quiet, *sandbox, *flags]:
        options.add_argument(flag)
    with webdriver.Chrome(options, Service(shutil.which("chromedriver") or "")) as driver:
        driver.set_script_timeout(PATIENCE_SECONDS)
        yield driver
