"""Prints the tables of docs/performance.md. Needs Linux, Mesa, NumPy and Pillow.

Usage: figures.py CORRIE [demo] [plants] [motion] [bare] [counts] [large] [textures] [many]
"""

import json
import os
import struct
import subprocess
import sys
import tempfile
import time
import zlib
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any

import numpy as np
from PIL import Image

Report = dict[str, Any]

HERE = Path(__file__).resolve().parent
QUALITIES = ["low", "medium", "high"]
# Where each flight over the bare terrain starts, where it ends, and what it looks at.
FLIGHTS = [
    ("100,1380,4050", "150,1350,4000", "1500,330,1800"),
    ("540,112,3280", "563,110,3260", "1700,300,2200"),
    ("1180,232,2315", "1200,230,2300", "1600,189,2050"),
    ("2620,700,2940", "2600,700,2900", "1800,300,1200"),
]
# The views in which plants cost the most, with the flags that choose each.
PLANT_VIEWS = {
    "The first view": ["--to-eye", "563,103.4,3260"],
    "Inside the forest": ["--eye", "1200,201.8,2300", "--look-at", "1300,189,2250"],
    "Over the treetops": ["--eye", "1150,235,2400", "--look-at", "1500,260,1700"],
}
ROUTES = ["walk", "look-around", "low-flight"]
# Among the demo's rock walls, where pages are largest and no plants hide them.
ROUTE_START = ["--eye", "2300,900,1800", "--look-at", "2400,900,1700"]
SIDES = [1025, 4097, 8193, 16385]
# The side of each map of a large material, the bits of its samples, and its files' extension.
TEXTURE_SETS = [(4096, 8, "jpg"), (4096, 8, "png"), (8192, 8, "jpg"), (8192, 8, "png"), (8192, 16, "png")]
# For each of a layer's samplers, the demo's texture that is tiled to make it, and whether it is grey.
LAYER_MAPS = [
    ("Map", "rock", False),
    ("NormalMap", "rock-normal", False),
    ("HeightMap", "rock-height", True),
    ("AOMap", "rock-ao", True),
]
LAYERS = "abcdefgh"
TILES_A_SIDE = [8, 16, 32]
FORESTS = [4, 15, 55]
# Other work on the machine only ever slows a run, so the fastest of a few is the truest.
PROCESSOR_RUNS = 3


def run(*args: str | Path, **options: Any) -> str:
    command = [Path(sys.argv[1]).resolve(), *args]
    output: str = subprocess.run(command, stdout=subprocess.PIPE, check=True, text=True, **options).stdout
    return output


def bench(*args: str | Path, **options: Any) -> Report:
    report: Report = json.loads(run("bench", "--json", *args, **options))
    return report


def bench_processor(*args: str | Path) -> Report:
    """On one core, with a driver that accepts every call and draws nothing."""
    core, environment = {min(os.sched_getaffinity(0))}, os.environ | {"GALLIUM_NOOP": "1"}
    reports = [
        bench(*args, env=environment, preexec_fn=lambda: os.sched_setaffinity(0, core)) for _ in range(PROCESSOR_RUNS)
    ]
    return min(reports, key=lambda report: report["mean_ms"])


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print("| " + " | ".join(head) + " |\n" + "|---" * len(head) + "|")
    for cells in rows:
        print("| " + " | ".join(cells) + " |", flush=True)
    print()


def row(name: str, reports: Iterable[Report], cell: Callable[[Report], str]) -> list[str]:
    return [name, *map(cell, reports)]


def passes(report: Report) -> dict[str, Report]:
    return {each["name"]: each for each in report["passes"]}


def demo() -> None:
    processor = [bench_processor("--quality", quality) for quality in QUALITIES]
    drawn = [bench("--quality", quality) for quality in QUALITIES]
    rows = [
        row("Processor: mean; 95th percentile", processor, lambda it: f"{it['mean_ms']:.1f}; {it['p95_ms']:.1f} ms"),
        row("Rasteriser: mean; 95th percentile", drawn, lambda it: f"{it['mean_ms']:.0f}; {it['p95_ms']:.0f} ms"),
        row("Uploads", drawn, lambda it: f"{it['upload_bytes'] / 1e3:.0f} kB"),
        row("Triangles", drawn, lambda it: f"{round(it['triangles'], -3):,}"),
        row("Draw calls", drawn, lambda it: f"{round(it['draw_calls'], -1):,}"),
        row("Picture from a coarser page", drawn, lambda it: f"{it['borrowed_share']:.0%}"),
        row("GPU memory", drawn, lambda it: f"{it['gpu_bytes'] / 1e6:.0f} MB"),
    ]
    table(["A frame", *(f"`{quality}`" for quality in QUALITIES)], rows)
    sides = passes(processor[1]), passes(drawn[1])
    times = ([name, f"{sides[0][name]['mean_ms']:.2f}", f"{sides[1][name]['mean_ms']:.1f}"] for name in sides[1])
    table(["Pass at `medium`", "Processor, ms", "Rasteriser, ms"], times)


def plants() -> None:
    def cell(flags: list[str], quality: str) -> str:
        report = bench(*flags, "--quality", quality, "--size", "1280x720", "--frames", "3")
        fragments = sum(one["fragments"] or 0 for one in report["passes"]) / (1280 * 720)
        return f"{fragments:.1f}; {report['draw_calls']}"

    rows = ([name, *(cell(flags, quality) for quality in QUALITIES[:2])] for name, flags in PLANT_VIEWS.items())
    table(["Fragments a pixel; draw calls", "`low`", "`medium`"], rows)


def motion() -> None:
    rows = []
    for route in ROUTES:
        for quality in QUALITIES[:2]:
            flags = ["--route", route, "--quality", quality, "--frames", "60", *ROUTE_START]
            drawn = bench(*flags)
            picture = [f"{drawn['detail_kept']:.0%}", f"{drawn['colour_error']:.1f}"]
            processor = f"{bench_processor(*flags)['mean_ms']:.1f} ms"
            rasteriser = f"{drawn['mean_ms']:.0f}; {drawn['p95_ms']:.0f} ms"
            rows.append([f"`{route}`", f"`{quality}`", *picture, processor, rasteriser])
    table(["Route", "Quality", "Detail kept", "Colour error", "Processor", "Rasteriser: mean; 95th percentile"], rows)


def fidelity(picture: Path, wanted: Path) -> tuple[float, float]:
    """The mean error in levels of 255, and the share of the fine contrast that is kept."""
    got, want = (np.asarray(Image.open(path).convert("RGB"), dtype=float) for path in (picture, wanted))
    land = (got.sum(2) > 0) & (want.sum(2) > 0)
    contrasts = []
    for grey in (got.mean(2), want.mean(2)):
        neighbours = sum(np.roll(grey, shift, axis) for shift in (-1, 1) for axis in (0, 1))
        inland = np.all([np.roll(land, shift, axis) for shift in (-2, 2) for axis in (0, 1)], axis=0)
        contrasts.append(np.abs(4 * grey - neighbours)[inland].mean())
    return np.abs(got - want)[land].mean(), contrasts[0] / contrasts[1]


def bare() -> None:
    scene, rows, ratios = HERE / "bare.scene.xml", [], []
    with tempfile.TemporaryDirectory() as folder:
        last, exact = Path(folder, "last.png"), Path(folder, "exact.png")
        for number, (start, end, goal) in enumerate(FLIGHTS, 1):
            flight = ["--frames", "60", "--eye", start, "--to-eye", end, "--look-at", goal, "--to-look-at", goal]
            baseline = bench(HERE / "baseline.scene.xml", *flight)["mean_ms"]
            ours = bench(scene, *flight, "-o", last)["mean_ms"]
            run("render", scene, "--quality", "exact", "--eye", end, "--look-at", goal, "-o", exact)
            error, contrast = fidelity(last, exact)
            ratios.append(baseline / ours)
            times = [f"{bench_processor(scene, *flight)['mean_ms']:.2f} ms", f"{ours:.0f} ms", f"{baseline:.0f} ms"]
            rows.append([str(number), *times, f"{error:.1f}", f"{contrast:.0%}"])
    table(["Flight", "Processor", "Rasteriser", "Rasteriser, baseline", "Colour error", "Contrast kept"], rows)
    print(f"{geometric_mean(ratios):.1f} times as fast as the baseline\n")


def counts() -> None:
    low, medium = (passes(bench("--quality", quality, "--size", "1366x768")) for quality in QUALITIES[:2])
    rows = (
        [name, *(f"{side[name][key] / 1e3:,.0f}" for side in (low, medium) for key in ("vertices", "fragments"))]
        for name in medium
        if medium[name]["vertices"]
    )
    table(["Thousands", "Vertices, `low`", "Fragments, `low`", "Vertices, `medium`", "Fragments, `medium`"], rows)


def large() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder, "large")
        run("new", project)
        scene, heights = project / "demo.scene.xml", Image.open(project / "height.png").convert("F")
        scene.write_text(scene.read_text().replace("height.png", "height.r16"))
        for side in SIDES:
            np.asarray(heights.resize((side, side))).clip(0, 65535).round().astype("<u2").tofile(project / "height.r16")
            drawn = [bench(scene, "--frames", "40") for _ in range(2)]
            rows.append(
                [
                    str(side),
                    f"{drawn[1]['first_frame_ms'] / 1e3:.1f} s",
                    f"{drawn[1]['gpu_bytes'] / 1e6:.0f} MB",
                    f"{bench_processor(scene, '--frames', '40')['mean_ms']:.1f} ms",
                    f"{mean(report['mean_ms'] for report in drawn):.0f} ms",
                    f"{round(drawn[1]['triangles'], -3):,}",
                ]
            )
    table(["Side", "To the first frame", "GPU memory", "Processor", "Rasteriser", "Triangles"], rows)


def write_png_16(path: Path, picture: Image.Image) -> None:
    """Pillow writes no 16-bit colour."""
    levels = np.asarray(picture).reshape(picture.height, -1)
    packer = zlib.compressobj(1)
    data = b"".join(packer.compress(b"\0" + line.repeat(2).tobytes()) for line in levels) + packer.flush()
    header = struct.pack(">IIBBBBB", *picture.size, 16, 0 if picture.mode == "L" else 2, 0, 0, 0)
    with path.open("wb") as file:
        file.write(b"\x89PNG\r\n\x1a\n")
        for chunk in (b"IHDR" + header, b"IDAT" + data, b"IEND"):
            file.write(struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)))


def write_large_material(folder: Path, side: int, bits: int, extension: str) -> Path:
    """Eight layers with four maps each. Hard links count as different files, and cost nothing to make."""
    lines = []
    for sampler, name, is_grey in LAYER_MAPS:
        tile = Image.open(HERE.parent / f"data/textures/{name}.jpg").convert("L" if is_grey else "RGB")
        repeats = side // tile.width
        picture = Image.fromarray(np.tile(np.asarray(tile), (repeats, repeats) if is_grey else (repeats, repeats, 1)))
        path = folder / f"{name}.{extension}"
        if bits == 16:
            write_png_16(path, picture)
        else:
            picture.save(path, quality=90, compress_level=1)
        for layer in LAYERS:
            os.link(path, folder / f"{layer}-{path.name}")
            lines.append(f'<Sampler name="{layer}{sampler}" map="{layer}-{path.name}" />')
    for number, layer in enumerate(LAYERS):
        lines.append(f'<Uniform name="{layer}Data" a="{number * 150}" b="{number * 150 + 200}" c="0" d="2" />')
        lines.append(f'<Uniform name="{layer}Size" a="400" />')
    material = folder / "large.material.xml"
    material.write_text("\n".join(["<Material>", *lines, "</Material>"]))
    return material


def peak_and_time(*args: str | Path) -> str:
    """GNU time measures the peak, since a child of this script would start from the script's own."""
    start = time.monotonic()
    command = ["/usr/bin/time", "--format=%M", Path(sys.argv[1]).resolve(), *args]
    kibibytes = int(subprocess.run(command, capture_output=True, check=True, text=True).stderr.split()[-1])
    return f"{kibibytes * 1024 / 1e6:,.0f} MB; {time.monotonic() - start:.1f} s"


def textures() -> None:
    qualities, rows = ["medium", "high"], []
    for side, bits, extension in TEXTURE_SETS:
        with tempfile.TemporaryDirectory() as folder:
            material = write_large_material(Path(folder), side, bits, extension)
            picture = Path(folder, "out.png")
            costs = [peak_and_time("render", material, "-o", picture, "--quality", quality) for quality in qualities]
        rows.append([f"{side}, {bits}-bit {extension.upper()}", *costs])
    table(["Maps", *(f"`{quality}`" for quality in qualities)], rows)


def write_tiles(project: Path, side: int) -> str:
    """Cuts the demo's heights into tiles, each with a material and a splat map of its own. Returns their nodes."""
    heights = Image.open(project / "height.png")
    cells = (heights.width - 1) // side
    width = 4096 // side
    nodes = []
    for row, column in np.ndindex(side, side):
        name, left, top = f"tile-{side}-{column}-{row}", column * cells, row * cells
        heights.crop((left, top, left + cells + 1, top + cells + 1)).save(project / f"{name}.png")
        Image.new("RGB", (16, 16), (column, row, 0)).save(project / f"{name}-splat.png")
        # As in Horde3D's content, the grass is named without its folder.
        maps = f'<Sampler name="splatMap" map="{name}-splat.png"/><Sampler name="grassMap" map="grass.jpg"/>'
        (project / f"{name}.xml").write_text(f'<Material link="terrain.material.xml">{maps}</Material>')
        place = f'tx="{column * width}" tz="{row * width}" sx="{width}" sy="1400" sz="{width}"'
        nodes.append(f'<Terrain heightmap="{name}.png" material="{name}.xml" {place}/>')
    return "".join(nodes)


def many() -> None:
    terrain = '<Terrain heightmap="height.png" material="terrain.material.xml" sx="4096" sy="1400" sz="4096"/>'
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder, "many")
        run("new", project)

        def measure(name: str, nodes: str) -> None:
            scene = project / "many.scene.xml"
            scene.write_text(f"<Group>{nodes}<Sky/></Group>")
            report = bench(scene, "--frames", "1", "--size", "480x270")
            rows.append([name, f"{report['first_frame_ms'] / 1e3:.1f} s"])

        for count in FORESTS:
            measure(f"{count} forests", terrain + '<Forest material="spruces.material.xml"/>' * count)
        for side in TILES_A_SIDE:
            measure(f"{side * side:,} tiles", write_tiles(project, side))
    table(["Scene", "To the first frame"], rows)


if __name__ == "__main__":
    SECTIONS = {section.__name__: section for section in (demo, plants, motion, bare, counts, large, textures, many)}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(SECTIONS):
        sys.exit(__doc__)
    for chosen in sys.argv[2:] or SECTIONS:
        SECTIONS[chosen]()
