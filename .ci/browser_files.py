"""Checks how the web example takes files, and what it says of those that fail, its own included."""

import re
from pathlib import Path

import numpy as np
from browser_page import MARKUP, Page
from browser_site import BINDINGS, CODE, Fault
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

PROJECT = Path(__file__).parent.parent
DATA = PROJECT / "data"
IN_FEET = b"""PROJCS["Plane",GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",
SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],
PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",0.0],PARAMETER["False_Northing",0.0],
PARAMETER["Central_Meridian",-111.0],PARAMETER["Scale_Factor",0.9999],PARAMETER["Latitude_Of_Origin",31.0],
UNIT["Foot",0.3048]]"""


def hill(columns: int, rows: int) -> np.typing.NDArray[np.float64]:
    x, z = np.meshgrid(np.linspace(-2, 2, columns), np.linspace(-2, 2, rows))
    return np.asarray(100 + 400 * np.exp(-x * x - z * z) + 30 * np.sin(5 * x) * np.cos(4 * z))


def ascii_grid() -> bytes:
    header = "ncols 33\nnrows 33\nxllcorner 1000\nyllcorner 2000\ncellsize 100\n"
    return (header + "\n".join(" ".join(f"{height:.2f}" for height in row) for row in hill(33, 33))).encode()


def try_files_together(page: Page) -> None:
    page.drop({"land.prj": IN_FEET})
    assert "together with that heightmap" in page.text("messages")

    page.drop({"land.asc": ascii_grid()})
    assert page.text("own-name") == "land.asc" and "in feet" not in page.text("messages")
    page.drop({"land.prj": IN_FEET})
    assert "cells are in feet" in page.text("messages"), "a sidecar joins the heightmap that is open"

    for names in [["a.asc", "A.PRJ"], ["b.prj", "readme.txt", "b.asc"]]:
        page.drop({name: ascii_grid() if name.endswith(".asc") else IN_FEET for name in names})
        assert page.text("own-name") in names and "cells are in feet" in page.text("messages")
    assert "has no use for it: readme.txt." in page.text("messages")

    page.click("Back to the demo")
    page.drop({f"{MARKUP}.png": b"no picture"})
    assert f"error: {MARKUP}" in page.text("messages") and page.element("material").is_displayed()
    page.assert_no_markup()


def try_dropped_materials(page: Page) -> None:
    page.edit("</Material>", "<!-- mine --></Material>")
    mine = page.material()
    moss = '<Material>\r\n<!-- mossé -->\r\n<Sampler name="grassMap" map="maps/Moss.jpg" />\r\n</Material>'
    for encoding in ["utf-16", "cp1252"]:
        page.drop({"moss.xml": moss.encode(encoding)})
        assert page.material() == moss.replace("\r", "") and page.text("material-name") == "moss.xml"
        assert "drop that file on the page too" in page.text("messages")
        page.click("Undo")
        assert page.material() == mine

    page.drop({"moss.xml": moss.encode()})
    page.drop({"moss.jpg": (DATA / "textures/grass.jpg").read_bytes()})
    assert page.element("material").is_displayed() and "error" not in page.text("messages"), "a texture is no heightmap"
    assert "no layer `scree`" in page.text("messages")
    page.download(lambda: page.click("Download"))
    assert "also needs your maps/Moss.jpg." in page.text("messages")

    page.drop({"spruces.material.xml": (DATA / "spruces.material.xml").read_bytes()})
    assert 'map="builtin:textures/spruce.png"' in page.material()
    page.drop({"sky.material.xml": (DATA / "sky.material.xml").read_bytes()})
    assert "warning" not in page.text("messages"), "a sky's material is not taken for the ground's"
    page.download(lambda: page.click("Download"), count=1)


def try_settings_for_flags(page: Page) -> None:
    manual = (PROJECT / "docs/heightmaps.md").read_text()
    flags = set(re.findall(r"`--(?:no-)?([a-z-]+)", manual.split("## Flags")[1].split("\n## ")[0]))
    fields = page.run("return Array.from(document.getElementById('settings').elements, (field) => field.name)")
    assert flags == set(fields), flags ^ set(fields)

    name = "a --look b.r16"
    page.drop({name: (hill(128, 64) * 100).astype("<u2").tobytes()})
    said = page.text("messages")
    assert f"error: {name}: " in said and "set “RAW width: 128”" in said, said
    assert "--" not in said.replace(name, "") and "rawWidth" not in said, said

    width = page.driver.find_element(By.NAME, "raw-width")
    width.send_keys("wide", Keys.TAB)
    page.wait_for('error: “RAW width”: "wide" is not')
    width.send_keys(Keys.CONTROL, "a", Keys.NULL, "128", Keys.TAB)
    page.wait("the setting", lambda: not re.search("error|Reading", page.text("messages")))
    page.photograph("settings")

    page.drop({"tiles.zip": b"PK\x03\x04" + bytes(100)})
    assert "the corrie command opens" in page.text("messages")
    page.click("Back to the demo")


def try_a_file_chosen_while_loading(page: Page) -> None:
    path = page.folder / "early.asc"
    path.write_bytes(ascii_grid())
    with page.site.spoiling(CODE, "held"):
        page.visit()
        page.element("file").send_keys(str(path))
        page.wait_for("early.asc will open")
    page.wait_for("early.asc", "own-name")
    page.click("Back to the demo")


def try_failed_downloads(page: Page) -> None:
    page.edit("</Material>", "<!-- mine --></Material>")
    cases: list[tuple[str, Fault, str]] = [
        (CODE, "missing", "the server answered 404"),
        (CODE, "no answer", "the server did not answer"),
        (CODE, "cut short", "the connection broke after 0."),
        (CODE, "web page", "the server sent a web page"),
        (BINDINGS, "missing", "the server answered 404"),
        (BINDINGS, "web page", "the server sent text/html"),
    ]
    for path, fault, cause in cases:
        with page.site.spoiling(path, fault):
            page.visit()
            page.wait_for(f"Cannot download {page.site.address}{path}: {cause}", "notice-text")
    (material,) = page.download(lambda: page.click("Download"), count=1)
    assert "<!-- mine -->" in material.read_text(), "an edit can be taken away from a page that has not started"
    page.click("Try again")
    page.wait_for_start()
    # The console has logged each of those failures.
    page.logged()
