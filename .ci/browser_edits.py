"""Checks that the web example loses no edit: over a reload, a reset, two tabs, and storage that fails."""

import json
import subprocess

from browser_page import DRAW_NOTHING, MARKUP, Page
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

KEY = "corrie.material"
TINT = 'name="grassTint" a="0.8"'
RED_TINT = 'name="grassTint" a="2.5"'
BLOCK_STORAGE = """Object.defineProperty(window, "localStorage", {
    get() { throw new DOMException("Access is denied", "SecurityError"); },
});"""
FILL_STORAGE = """for (let size = 1 << 23, count = 0; size >= 1; size >>= 1) {
    try { for (;;) localStorage.setItem(count++, "x".repeat(size)); } catch {}
}"""


def warns_before_leaving(page: Page) -> bool:
    return not page.run("return dispatchEvent(new Event('beforeunload', { cancelable: true }))")


def try_reload_and_reset(page: Page) -> None:
    demo = page.material()
    assert not page.element("reset").is_enabled()
    page.edit(TINT, RED_TINT)
    edited = page.material()
    assert "is kept" in page.text("keeping") and not warns_before_leaving(page)

    page.click("Reset")
    assert page.material() == demo
    page.click("Undo")
    assert page.material() == edited

    page.click("Reset")
    page.edit("</Material>", "<Uniform</Material>")
    broken = page.material()
    page.load()
    assert page.material() == broken, "an edit that does not load is kept too"
    assert "never closed" in page.text("messages") and "the demo's own ground" in page.text("messages")
    assert "<Camera" in page.run("return viewer.sceneFor('a.xml')"), "there is a scene to draw meanwhile"

    Select(page.element("earlier")).select_by_index(1)
    assert page.material() == edited, "a reset can be undone after a reload"
    Select(page.element("earlier")).select_by_index(1)
    assert page.material() == broken, "bringing one edit back keeps the other"


def try_downloads(page: Page, corrie: str) -> None:
    page.edit(TINT, RED_TINT)
    page.element("material").click()
    for start in [
        lambda: page.click("Download"),
        lambda: page.actions().key_down(Keys.CONTROL).send_keys("s").key_up(Keys.CONTROL).perform(),
        lambda: page.actions().key_down(Keys.META).send_keys("s").key_up(Keys.META).perform(),
    ]:
        material, scene = page.download(start)
        assert material.read_text() == page.material() and RED_TINT in page.material()
        assert f'material="{material.name}"' in scene.read_text()
    subprocess.run([corrie, "check", scene], check=True)

    page.drop({path.name: path.read_bytes() for path in [material, scene]})
    assert page.text("own-name") == scene.name and "error" not in page.text("messages")
    page.click("Back to the demo")


def try_two_tabs(page: Page) -> None:
    first = page.driver.current_window_handle
    page.driver.switch_to.new_window("window")
    with page.prepared(DRAW_NOTHING):
        page.load()
    page.edit(TINT, RED_TINT)
    page.driver.close()
    page.driver.switch_to.window(first)
    page.wait_for("another tab")
    assert RED_TINT in page.material()

    # A tab hears nothing of its own writes, so this stands for a change that it has missed.
    missed = {"edit": {"name": f"{MARKUP}.xml", "text": "<Material />"}, "earlier": []}
    page.run("localStorage.setItem(...arguments)", KEY, json.dumps(missed))
    page.edit(RED_TINT, TINT)
    Select(page.element("earlier")).select_by_index(1)
    assert page.material() == "<Material />", "the other tab's edit was overwritten"
    page.assert_no_markup()


def try_failing_storage(page: Page) -> None:
    page.run(FILL_STORAGE)
    page.edit("</Material>", "<!-- in no download yet --></Material>")
    assert "storage is full" in page.text("keeping") and warns_before_leaving(page)
    page.download(lambda: page.click("Download"))
    assert not warns_before_leaving(page)

    with page.prepared(BLOCK_STORAGE):
        page.load()
    page.edit(TINT, RED_TINT)
    assert "storage is blocked" in page.text("keeping") and warns_before_leaving(page)
    page.download(lambda: page.click("Download"))
    page.load()


def try_older_storage(page: Page) -> None:
    old = '<Material><Sampler name="grassMap" map="builtin:gone.jpg" /></Material>'
    of_older_demo = {"edit": {"name": "terrain.material.xml", "text": old}, "earlier": [], "demo": 1}
    page.run("localStorage.setItem(...arguments)", KEY, json.dumps(of_older_demo))
    page.load()
    assert page.material() == old
    assert "The demo has changed" in page.text("messages") and "gone.jpg" in page.text("messages")

    page.run("localStorage.setItem(...arguments)", KEY, old)
    page.load()
    assert page.material() == old, "an entry of an unknown form is not thrown away"


def try_an_unclosed_comment(page: Page) -> None:
    lines = page.material().split("\n")
    line = next(number for number, text in enumerate(lines, 1) if "<!-- Layers." in text)
    page.edit("finer nearby. -->", "finer nearby.")
    first = page.driver.find_element(By.CSS_SELECTOR, "#messages > div").text
    assert f"terrain.material.xml:{line}:3: this comment is never closed" in first, first
    page.click(f"Go to line {line}")
    page.pass_frames()
    # Only a number that has been scrolled into view has any text.
    assert page.driver.find_element(By.CSS_SELECTOR, "#line-numbers .warning").text == str(line)
    assert page.element("material").get_property("selectionStart") == page.material().index("<!-- Layers.")
