"""Checks what the web example draws, against the command's pictures."""

import subprocess
from pathlib import Path

import numpy as np
from browser_page import MARKUP, Page, Picture
from PIL import Image
from selenium.webdriver.common.keys import Keys

# The mean difference of a channel, of 255: between two rasterisers, and the least that a change must make.
CLOSE = 2.0
CHANGED = 5.0
DATA = Path(__file__).parent.parent / "data"
# A host that leaves WebGL's own pixel storage set for its pictures, before each of the page's frames.
UNTIDY_HOST = """const request = requestAnimationFrame;
window.requestAnimationFrame = (callback) => request((now) => {
    const gl = document.getElementById("view").getContext("webgl2");
    gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, true);
    gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, true);
    gl.pixelStorei(gl.UNPACK_COLORSPACE_CONVERSION_WEBGL, gl.NONE);
    callback(now);
    window.leftDefaults ||= gl.getParameter(gl.UNPACK_FLIP_Y_WEBGL) === false
        && gl.getParameter(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL) === false
        && gl.getParameter(gl.UNPACK_COLORSPACE_CONVERSION_WEBGL) === gl.BROWSER_DEFAULT_WEBGL;
});"""


def difference(name: str, a: Picture, b: Picture) -> float:
    mean = float(np.abs(a - b).mean())
    print(f"{name}: {mean:.2f}", flush=True)
    return mean


def native(corrie: str, folder: Path, like: Picture, *arguments: Path) -> Picture:
    size = f"{like.shape[1]}x{like.shape[0]}"
    subprocess.run([corrie, "render", *arguments, "--size", size, "-o", folder / "native.png"], check=True)
    return np.asarray(Image.open(folder / "native.png").convert("RGB"), dtype=np.float64)


def try_the_demo(page: Page, corrie: str) -> None:
    with page.prepared(UNTIDY_HOST):
        page.visit()
    page.wait("progress", lambda: page.element("progress").is_displayed())
    demo = page.settled("demo")
    assert difference("the demo against the command's", demo, native(corrie, page.folder, demo)) < CLOSE
    assert page.run("return leftDefaults"), "the renderer leaves WebGL's pixel storage at its defaults"

    page.edit("</Material>", '<Uniform name="sunColor" a="3" b="0.2" c="0.2" /></Material>')
    edited = page.settled("edited")
    assert difference("an edit", edited, demo) > CHANGED
    assert (edited - demo)[..., 0].mean() > 0 > (edited - demo)[..., 1].mean(), "a red sun reddens the land"

    page.edit("</Material>", f'<Uniform name="ambient" a="{MARKUP}" /></Material>')
    assert "terrain.material.xml:" in page.text("messages") and "img src" in page.text("messages")
    page.assert_no_markup()
    assert difference("a broken edit", page.settled("broken"), edited) < CLOSE / 10

    page.run("window.loser = document.getElementById('view').getContext('webgl2').getExtension('WEBGL_lose_context')")
    page.run("loser.loseContext()")
    page.wait_for("taken the GPU away", "notice-text")
    page.run("loser.restoreContext()")
    assert difference("after a lost context", page.settled("restored"), edited) < CLOSE / 10
    assert MARKUP in page.material()


def try_a_dropped_material_and_its_download(page: Page, corrie: str) -> None:
    # The desert's ground has neither the demo's paths nor all its layers.
    page.drop({"desert.material.xml": (DATA / "desert/desert.material.xml").read_bytes()})
    page.actions().drag_and_drop_by_offset(page.element("view"), 150, 0).key_down("e").pause(1).key_up("e").perform()
    desert = page.settled("dropped")
    assert desert[:10, :, 2].mean() > 100, "the demo's sky is over the dropped material"

    _, scene = page.download(page.actions().key_down(Keys.CONTROL).send_keys("s").key_up(Keys.CONTROL).perform)
    assert f"corrie view {scene.name}" in page.text("messages")
    assert difference("a download against the page", desert, native(corrie, page.folder, desert, scene)) < CLOSE


def try_a_heightmap(page: Page, corrie: str) -> None:
    x, z = np.meshgrid(*[np.linspace(-2, 2, 257)] * 2)
    heights = np.exp(-x * x - z * z) * (0.8 + 0.15 * np.sin(5 * x) * np.cos(4 * z))
    path = page.folder / "høj hill.png"
    Image.fromarray((heights * 65535).astype(np.uint16)).save(path)
    page.drop({path.name: path.read_bytes()})
    hill = page.settled("heightmap")
    assert difference("a heightmap against the command's", hill, native(corrie, page.folder, hill, path)) < CLOSE


def try_pictures(page: Page, corrie: str) -> None:
    try_the_demo(page, corrie)
    try_a_dropped_material_and_its_download(page, corrie)
    try_a_heightmap(page, corrie)
