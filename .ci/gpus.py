"""Flies tests/tour.rs on real GPUs' drivers, with Mesa's drm-shim in place of the kernel. Nothing is drawn, but each
driver checks every call, compiles every shader and builds its command buffers.

Fails on an error, on a warning in steady flight, and on a spilled register. Prints the table of docs/drivers.md.
The few that are known and accepted are listed below.
Usage: gpus.py TOUR CACHE [GPU...]. The drivers' full logs are left in CACHE/logs.
"""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from desktop import require, running
from driver_log import Compiled, Log


@dataclass
class Gpu:
    name: str
    # Part of GL_RENDERER, which shows that the shim has worked.
    renderer: str
    shims: list[str]
    environment: dict[str, str]
    # Whether it is one of the drivers that were built beside their shims.
    is_tiled: bool = False


FLAGS = ["--ignored", "--nocapture"]
PACKAGED = "packaged-shims/usr/lib/x86_64-linux-gnu"
BUSY_GPU = "busy_gpu.so"


def intel(name: str, renderer: str, platform: str) -> Gpu:
    # Haswell's driver would wait for ever for the counts of a profile, since no GPU writes them.
    environment = {"INTEL_STUB_GPU_PLATFORM": platform, "MESA_EXTENSION_OVERRIDE": "-GL_ARB_pipeline_statistics_query"}
    return Gpu(name, renderer, [BUSY_GPU, "intel-shim/libintel_noop_drm_shim.so"], environment)


def radeon(name: str, chip: str) -> Gpu:
    environment = {"MESA_LOADER_DRIVER_OVERRIDE": "r600", "RADEON_GPU_ID": chip}
    return Gpu(name, chip, [f"{PACKAGED}/libradeon_noop_drm_shim.so"], environment)


def geforce(name: str, chip: str) -> Gpu:
    environment = {"MESA_LOADER_DRIVER_OVERRIDE": "nouveau", "NOUVEAU_CHIPSET": chip}
    return Gpu(name, f"NV{chip.upper()}", [f"{PACKAGED}/libnouveau_noop_drm_shim.so"], environment)


def arm(name: str, renderer: str, driver: str, **environment: str) -> Gpu:
    environment.update(MESA_LOADER_DRIVER_OVERRIDE=driver, PAN_MESA_DEBUG="perf")
    return Gpu(name, renderer, [f"arm-drivers/lib{driver}_noop_drm_shim.so"], environment, is_tiled=True)


PI = arm("Raspberry Pi 4", "V3D 4.2", "v3d")
GPUS = [
    intel("Intel HD 3000", "SNB", "snb"),
    intel("Intel HD 4000", "IVB", "ivb"),
    intel("Intel Haswell", "HSW", "hsw"),
    radeon("Radeon HD 2400", "RV610"),
    radeon("Radeon HD 4870", "RV770"),
    radeon("Radeon HD 5450", "CEDAR"),
    geforce("GeForce 8800", "50"),
    geforce("GeForce 480", "c0"),
    PI,
    arm("Mali-T860", "Mali-T860", "panfrost", PAN_GPU_ID="860"),
    arm("Mali-G52", "Mali-G52", "panfrost", PAN_GPU_ID="7212"),
]
# A tiler that offers OpenGL 3.3.
AS_GL33 = {
    "MESA_GL_VERSION_OVERRIDE": "3.3",
    "MESA_GLSL_VERSION_OVERRIDE": "330",
    "MESA_EXTENSION_OVERRIDE": "+GL_ARB_depth_clamp +GL_ARB_texture_multisample",
}
NO_BUFFER = "8"
# Warnings at which nothing waits. The Pi's driver handles the box around a frame's new pages, and not each by itself;
# Mali's uploads a painted page's weights in a small pass of their own.
HARMLESS = re.compile("Too many scissor rects|AFBC write staging blit")
# Its 16 registers cannot hold this beside the demo's many layers, scales and normal maps.
KNOWN_SPILLS = {"Mali-T860": {"SAMPLER_OPTIONS"}}
# The table's columns: a file, and the options that it must lack.
PASSING = {"PREVIEWS", "FADE", "GLOSS"}
COLUMNS = [("bake.frag", set()), ("terrain.vert", PASSING), ("terrain.frag", PASSING), ("water.frag", {"STAND_IN"})]


def environment_of(gpu: Gpu, cache: Path) -> dict[str, str]:
    # Gallium's own thread would swallow the driver's messages.
    environment = {"MESA_SHADER_CACHE_DISABLE": "true", "GALLIUM_THREAD": "0"}
    environment["LD_PRELOAD"] = ":".join(str(cache / shim) for shim in gpu.shims)
    if gpu.is_tiled:
        environment["LIBGL_DRIVERS_PATH"] = str(cache / "arm-drivers")
    return os.environ | environment | gpu.environment


def fly(gpu: Gpu, tour: str, cache: Path) -> Log:
    file = cache / "logs" / f"{gpu.name}.log"
    file.parent.mkdir(exist_ok=True)
    with file.open("w") as output:
        command = ["timeout", "30m", tour, *FLAGS]
        subprocess.run(command, env=environment_of(gpu, cache), stdout=output, stderr=output, check=False)
    return Log(file.read_text())


def check_tile_traffic(tour: str, cache: Path, posing_as: dict[str, str]) -> None:
    """Counts the passes, loads and stores in the Pi's command lists for a frame at rest."""
    environment = environment_of(PI, cache) | posing_as | {"V3D_DEBUG": "cl_nobin"}
    with running([tour, *FLAGS], env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        assert process.stdout
        lines = (line.decode() for line in process.stdout)
        start = "".join(takewhile(lambda line: not line.startswith("tour: loading"), lines))
        # Loading, and two frames.
        *_, frame = ("".join(takewhile(lambda line: not line.startswith("tour:"), lines)) for _ in range(3))
    passes, loads = frame.count("@add_render"), len(re.findall(r"^LOAD", frame, re.MULTILINE))
    stores = [buffer for buffer in re.findall(r"Buffer to Store: (\d+)", frame) if buffer != NO_BUFFER]
    # The reflection, the refraction and the picture, each with its colour stored and nothing else.
    what = f"{Log(start).version}: {passes} passes, {loads} loads and {len(stores)} stores in a frame"
    require((passes, loads, len(stores)) == (3, 0, 3), f"{PI.name}, {what}")


def faults(gpu: Gpu, log: Log) -> list[str]:
    found = log.errors + [warning for warning in log.warnings_in_flight if not HARMLESS.search(warning)]
    for shader in log.shaders:
        if shader.spills and KNOWN_SPILLS.get(gpu.name, set()).isdisjoint(shader.options):
            found.append(f"{shader.file} spills with {shader.options}: {shader.report}")
    if gpu.renderer not in log.renderer:
        found.append(f"the renderer is {log.renderer!r}")
    if BUSY_GPU in gpu.shims and not log.sees_stalls:
        found.append("reading a picture back has drawn no warning, so no stall would")
    if not log.has_passed:
        found.append("the tour has failed")
    if silent := log.files - {shader.file for shader in log.shaders}:
        found.append(f"the compiler says nothing of {sorted(silent)}")
    return list(dict.fromkeys(found))


def largest(log: Log, file: str, without: set[str]) -> Compiled:
    """Of the demo at `medium`, which is the tour's first stop."""
    first_stop = [it for it in log.shaders if it.stop == log.stops[0]]
    versions = [it for it in first_stop if it.file == file and without.isdisjoint(it.options)]
    return max(versions, key=lambda shader: shader.size)


def main() -> int:
    tour, cache, chosen = sys.argv[1], Path(sys.argv[2]), sys.argv[3:]
    gpus = [gpu for gpu in GPUS if not chosen or any(word in gpu.name for word in chosen)]
    rows, holds = [], True
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for gpu, log in zip(gpus, pool.map(lambda gpu: fly(gpu, tour, cache), gpus), strict=True):
            found = faults(gpu, log)
            spilling = sum(shader.spills > 0 for shader in log.shaders)
            print("FAIL" if found else "ok  ", f"{gpu.name}: {len(log.shaders)} shaders, of which {spilling} spill")
            print("".join(f"    {fault}\n" for fault in found), end="", flush=True)
            holds &= not found
            if log.has_passed:
                version = re.sub(r" (\(|Mesa).*", "", log.version).removeprefix("OpenGL ")
                rows.append([gpu.name, version, *(largest(log, *column).summary for column in COLUMNS)])
    if PI in gpus:
        check_tile_traffic(tour, cache, {})
        check_tile_traffic(tour, cache, AS_GL33)
    print("\n| GPU | OpenGL |", " | ".join(file for file, _ in COLUMNS), "|")
    for row in rows:
        print("|", " | ".join(row), "|")
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
