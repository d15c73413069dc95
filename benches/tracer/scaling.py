#!/usr/bin/env python3
"""Times a sample of `quadrel render` for each shape at two sizes, the second with ten times the voxels.

    benches/tracer/scaling.py QUADREL

A sample's time is the difference between two counts of them, which leaves out loading and start-up.
"""

import json, statistics, subprocess, sys, tempfile

PAIRS = [("shape:sphere:92", "shape:sphere:200"), ("shape:valley:92", "shape:valley:200")]
FEW, MANY, ROUNDS = 64, 192, 3


def report(*words):
    return json.loads(subprocess.run([*words, "--json"], check=True, capture_output=True).stdout)


def sample_seconds(quadrel, world):
    with tempfile.TemporaryDirectory() as folder:
        words = [quadrel, "render", world, "-o", f"{folder}/a.png", "--size=160x120"]
        few, many = (report(*words, f"--samples={samples}")["seconds"] for samples in (FEW, MANY))
    return (many - few) / (MANY - FEW)


def main(quadrel):
    for pair in PAIRS:
        small, large = (report(quadrel, "stats", world, "--mesher=greedy")["voxels"] for world in pair)
        rounds = [[sample_seconds(quadrel, world) for world in pair] for _ in range(ROUNDS)]
        ratio = statistics.median(second / first for first, second in rounds)
        print(f"{pair[1]} has {large / small:.1f} times the voxels of {pair[0]}, and takes {ratio:.2f} times as long")


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
