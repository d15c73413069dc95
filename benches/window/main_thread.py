#!/usr/bin/env python3
"""The main thread's CPU time for a frame of the real window: two builds, side by side in one run.

    main_thread.py BEFORE AFTER --driver 'env NO_DRAWS=1 some/driver {folder}'

The driver's command is put before each build's. It must make draw calls cost nothing, and for each presented
frame add a line to {folder}/frames that starts with the presenting thread's CPU milliseconds so far.
Needs Linux, Xvfb and xdotool.
"""

import argparse
import contextlib
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# In this order, in one window. Each is held for --seconds.
MOTIONS = {"turning": ["Left"], "flying": ["w"], "flying fast": ["w", "r"]}
TERRAIN = "terrain --eye 4.5,60,108.5 --target 4.5,50,0"
DISTANCE = 4096


@contextlib.contextmanager
def running(command, **options):
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


class Window:
    def __init__(self, process, folder, environment):
        self.process = process
        self.log = folder / "frames"
        self.environment = environment

    def send(self, *words):
        subprocess.run(["xdotool", *words], env=self.environment, check=True)

    def clock(self):
        """The main thread's CPU milliseconds at each frame so far."""
        lines = self.log.read_text().split("\n")[:-1] if self.log.exists() else []
        return [float(line.split()[0]) for line in lines]

    def cpu_seconds(self, thread_name=""):
        threads = Path(f"/proc/{self.process.pid}/task").iterdir()
        named = [thread for thread in threads if (thread / "comm").read_text().startswith(thread_name)]
        return sum(int((thread / "schedstat").read_text().split()[0]) for thread in named) / 1e9

    def wait_until_loaded(self):
        before = None
        while not self.clock() or before != self.cpu_seconds("worker"):
            if self.process.poll() is not None:
                raise SystemExit(f"{shlex.join(self.process.args)} ended with {self.process.returncode}")
            before = self.cpu_seconds("worker")
            time.sleep(2)

    def share_of_a_core(self, seconds):
        before = self.cpu_seconds()
        time.sleep(seconds)
        return (self.cpu_seconds() - before) / seconds

    def frames_while_holding(self, keys, seconds):
        self.send("keydown", *keys)
        first = len(self.clock())
        time.sleep(seconds)
        clock = self.clock()[first:]
        self.send("keyup", *keys)
        return [later - earlier for earlier, later in zip(clock, clock[1:])]


def measure(binary, scene, display, options):
    """One window's figures, by name."""
    with tempfile.TemporaryDirectory() as folder:
        homes = {f"XDG_{kind}_HOME": f"{folder}/{kind}" for kind in ["DATA", "CONFIG"]}
        environment = {**os.environ, **homes, "DISPLAY": display}
        environment.pop("WAYLAND_DISPLAY", None)
        driver = [word.replace("{folder}", folder) for word in shlex.split(options.driver)]
        command = [*driver, binary, *shlex.split(scene), "--quality", "high", "--size", "320x180"]
        with running(command, env=environment) as process:
            window = Window(process, Path(folder), environment)
            window.wait_until_loaded()
            figures = {"left alone, % of a core": 100 * window.share_of_a_core(2)}
            # K lets the flight through blocks.
            window.send("search", "--name", "^Quadrel", "windowfocus", "--sync", "key", "k")
            for motion, keys in MOTIONS.items():
                frames = window.frames_while_holding(keys, options.seconds)
                figures[f"{motion}, median ms"] = statistics.median(frames)
                figures[f"{motion}, mean ms"] = statistics.mean(frames)
            return figures


def spread(values):
    return f"{statistics.median(values):.2f} ({min(values):.2f}-{max(values):.2f})"


def compare(title, runs, base):
    print(f"\n{title}")
    for name in runs[0]:
        ours, theirs = ([run[name] for run in side] for side in (runs, base))
        ratio = f", ratio {spread([a / b for a, b in zip(ours, theirs)])}" if name.endswith("ms") else ""
        print(f"  {name}: {spread(ours)} against {spread(theirs)}{ratio}")


def link_world(region, folder, side=20):
    regions = folder / "region"
    regions.mkdir()
    copy = folder / "copy"
    copy.write_bytes(region.read_bytes())
    for index in range(side * side):
        os.link(copy, regions / f"r.{index % side - side // 2}.{index // side - side // 2}.mca")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("before")
    parser.add_argument("after")
    parser.add_argument("--driver", required=True)
    parser.add_argument("--scene", default=TERRAIN, help="a world and its camera, as on the command line")
    parser.add_argument("--region", type=Path, help="an .mca file, to link 400 times into a large world")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=4)
    options = parser.parse_args()

    server = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset"]
    with running(server, stdout=subprocess.PIPE, text=True) as xvfb, tempfile.TemporaryDirectory() as world:
        # All windows share it, so that only the first has to survey the large world.
        os.environ["XDG_CACHE_HOME"] = f"{world}/cache"
        display = f":{xvfb.stdout.readline().strip()}"
        cases = {
            "before": (options.before, f"{options.scene} --distance {DISTANCE}"),
            "after": (options.after, f"{options.scene} --distance {DISTANCE}"),
            "Four times the distance": (options.after, f"{options.scene} --distance {4 * DISTANCE}"),
        }
        if options.region:
            link_world(options.region, Path(world))
            cases["A Minecraft world"] = (options.after, f"{shlex.quote(world)} --distance {DISTANCE}")
        # The cases take turns, so that a busy spell of the machine falls on all of them.
        runs = {name: [] for name in cases}
        for _ in range(options.rounds):
            for name, (binary, scene) in cases.items():
                runs[name].append(measure(binary, scene, display, options))
                print(name, *(f"{figure:.2f}" for figure in runs[name][-1].values()), file=sys.stderr)

    print(f"Medians of {options.rounds} rounds, with their ranges")
    before, after = runs.pop("before"), runs.pop("after")
    compare("After, against before", after, before)
    for name, others in runs.items():
        compare(f"{name}, against after", others, after)


if __name__ == "__main__":
    main()
