"""Checks the web example's layout on small screens, and its keys, pointer and touch."""

import math
import xml.etree.ElementTree as ET
from collections.abc import Callable
from typing import NamedTuple

from browser_page import Page
from selenium.webdriver.common.keys import Keys

SCREENS = [(1280, 720), (683, 650), (390, 844), (320, 568), (667, 375)]
# In pixels: three lines of a message, and five of the material.
LEAST_MESSAGES = 60
LEAST_EDITOR = 90
BOXES = """return Object.fromEntries(["view", "material", "messages", "download", "file"].map(
    (name) => [name, document.getElementById(name).getBoundingClientRect().toJSON()]));"""


class Motion(NamedTuple):
    """How the camera has moved, in its own directions, in metres; and how far it has turned left, in degrees."""

    forward: float
    right: float
    up: float
    left_turn: float


def motion(page: Page, act: Callable[[], object]) -> Motion:
    def camera() -> dict[str, float]:
        page.pass_frames()
        (node,) = ET.fromstring(page.run("return viewer.sceneFor('a.xml')")).iter("Camera")
        return {name: float(value) for name, value in node.items()}

    before = camera()
    act()
    change = {name: value - before[name] for name, value in camera().items()}
    # A camera looks along -z, turned to the left by ry.
    sine = math.sin(math.radians(before["ry"]))
    cosine = math.cos(math.radians(before["ry"]))
    forward = -sine * change["tx"] - cosine * change["tz"]
    right = cosine * change["tx"] - sine * change["tz"]
    return Motion(forward, right, change["ty"], change["ry"])


def try_layouts(page: Page) -> None:
    for width, height in SCREENS:
        page.command("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)
        quiet = page.run(BOXES)
        page.edit("</Material>", "\n".join(f'<Uniform name="wrong{n}" a="x" />' for n in range(20)) + "</Material>")
        boxes = page.run(BOXES)
        page.photograph(f"layout {width}x{height}")
        assert "wrong19" in page.text("messages") and boxes == quiet, "a message has moved something"
        assert boxes["messages"]["height"] >= LEAST_MESSAGES and boxes["material"]["height"] >= LEAST_EDITOR, boxes
        for name, box in boxes.items():
            assert 0 <= box["left"] < box["right"] <= width and 0 <= box["top"] < box["bottom"] <= height, (name, box)
        page.click("Reset")
    page.command("Emulation.clearDeviceMetricsOverride")


def try_line_numbers(page: Page) -> None:
    page.element("material").send_keys(Keys.CONTROL, Keys.END, Keys.NULL, "\n\n")
    page.pass_frames()
    lines = page.material().count("\n") + 1
    assert page.text("line-numbers").split() == [str(line) for line in range(1, lines + 1)]
    scrolled, top, height, text_height = page.run(
        """const [field, numbers] = arguments, box = numbers.getBoundingClientRect();
        return [field.scrollTop, box.top - field.getBoundingClientRect().top, box.height, field.scrollHeight];""",
        page.element("material"),
        page.element("line-numbers"),
    )
    assert scrolled > 0 and abs(top + scrolled) <= 1 and abs(height - text_height) <= 1, "the numbers are off their lines"


def try_focus(page: Page) -> None:
    editor = page.element("material")
    page.actions().click(editor).send_keys("§").perform()
    typed = page.material()
    assert motion(page, page.actions().move_to_element(page.element("view")).send_keys("w").perform).forward > 0
    assert page.material() == typed, "W over the picture was typed"

    page.actions().move_to_element(editor).send_keys("w").perform()
    assert page.material() == typed.replace("§", "§w"), "typing goes on where it stopped"

    page.actions().move_to_element(page.element("view")).perform()
    page.run("arguments[0].focus()", editor)
    page.actions().send_keys("a").move_by_offset(3, 0).send_keys("s").perform()
    assert page.material() == typed.replace("§", "§was"), "a nudge of the mouse took the keys"


def try_keys(page: Page) -> None:
    page.element("view").click()

    def press(key: str) -> Motion:
        return motion(page, page.actions().key_down(key).pause(0.1).key_up(key).perform)

    for keys, direction, sign in [
        (["e", Keys.PAGE_UP, "e"], "up", 1),
        (["q", Keys.PAGE_DOWN], "up", -1),
        (["w", Keys.ARROW_UP], "forward", 1),
        (["s", Keys.ARROW_DOWN], "forward", -1),
        (["d", Keys.ARROW_RIGHT], "right", 1),
        (["a", Keys.ARROW_LEFT], "right", -1),
    ]:
        for key in keys:
            moved = press(key)
            assert sign * getattr(moved, direction) > 0.9 * math.hypot(*moved) > 0, (key, moved)

    save = page.actions().key_down(Keys.CONTROL).send_keys("s").key_up(Keys.CONTROL).perform
    assert motion(page, lambda: page.download(save)) == (0, 0, 0, 0), "Ctrl+S flew backwards"
    assert motion(page, page.actions().drag_and_drop_by_offset(page.element("view"), 50, 0).perform).left_turn < 0


def try_touch(page: Page) -> None:
    page.command("Emulation.setTouchEmulationEnabled", enabled=True, maxTouchPoints=2)

    def swipe(start: list[tuple[int, int]], end: list[tuple[int, int]]) -> Motion:
        def touch() -> None:
            for kind, fingers in [("touchStart", start), ("touchMove", end), ("touchEnd", [])]:
                points = [{"id": finger, "x": x, "y": y} for finger, (x, y) in enumerate(fingers)]
                page.command("Input.dispatchTouchEvent", type=kind, touchPoints=points)

        return motion(page, touch)

    # The land follows the fingers.
    looked = swipe([(100, 100)], [(200, 100)])
    assert looked.left_turn > 0 and looked[:3] == (0, 0, 0), looked
    risen = swipe([(100, 100), (200, 100)], [(100, 200), (200, 200)])
    assert risen.up > abs(risen.forward) and risen.left_turn == 0, risen
    moved = swipe([(150, 100), (250, 100)], [(100, 100), (200, 100)])
    assert moved.right > abs(moved.forward), moved
    spread = swipe([(150, 100), (200, 100)], [(100, 100), (250, 100)])
    assert spread.forward > 5 * abs(spread.right), spread
    assert swipe([(100, 100), (250, 100)], [(150, 100), (200, 100)]).forward < 0
    page.command("Emulation.setTouchEmulationEnabled", enabled=False)
