#!/usr/bin/env python3
"""Times `quadrel render` against Mitsuba 3's CPU path tracer, to equal error, on the same cores.

    pip install mitsuba numpy pillow
    benches/tracer/against_mitsuba.py QUADREL SHOTS.json

SHOTS.json lists {world, eye, target, fov, size}, with models that are matt, lamps, mirrors or clear glass. Error is the RMS of the noise,
in linear light. Mitsuba's comes from two pictures with other seeds, and ours from 1,792 further samples, whose own
noise counts against us. Mitsuba's error falls with the root of its samples, which gives its time to equal error.
Our time is the whole process. Mitsuba's is the render alone, in the faster of its scalar and LLVM variants.
"""

import json, statistics, struct, subprocess, sys, tempfile, time
from io import BytesIO
from pathlib import Path

import mitsuba
import numpy as np
from PIL import Image

SAMPLES, ROUNDS, KNEE = 256, 3, 0.72


def linear(picture):
    encoded = np.asarray(picture.convert("RGB"), dtype=np.float64) / 255
    return np.where(encoded <= 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)


def timed(work):
    times = []
    for _ in range(ROUNDS):
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return statistics.median(times), result


def ours(quadrel, shot, world, folder, samples, without="denoise,bloom"):
    words = [f"--{key}={str(shot[key]).strip('[]').replace(' ', '')}" for key in ("eye", "target", "fov", "size")]
    words += ["--lighting=overcast", "--ground=none", f"--samples={samples}", f"--without={without}"]
    subprocess.run([quadrel, "render", world, "-o", folder / "a.png", *words], check=True, capture_output=True)
    return linear(Image.open(folder / "a.png"))


def meshes(quadrel, world, folder):
    """The model's faces by colour, emission and finish, from Quadrel's own glTF export."""
    subprocess.run([quadrel, "export", world, "-o", folder / "a.glb", "--merge-by=material"], check=True, capture_output=True)
    data = (folder / "a.glb").read_bytes()
    length = struct.unpack_from("<I", data, 12)[0]
    file, blob = json.loads(data[20 : 20 + length]), data[28 + length :]
    view = lambda index: blob[file["bufferViews"][index]["byteOffset"] :][: file["bufferViews"][index]["byteLength"]]
    floats = lambda index, width: np.frombuffer(view(file["accessors"][index]["bufferView"]), "<f4").reshape(-1, 4, width)
    groups = {}
    for primitive in file["meshes"][0]["primitives"]:
        material, quads = file["materials"][primitive["material"]], floats(primitive["attributes"]["POSITION"], 3)
        middles = floats(primitive["attributes"]["TEXCOORD_0"], 2).mean(axis=1)

        def texels(texture):
            image = linear(Image.open(BytesIO(view(file["images"][texture["index"]]["bufferView"]))))
            return image[(middles[:, 1] * image.shape[0]).astype(int), (middles[:, 0] * image.shape[1]).astype(int)]

        colours = texels(material["pbrMetallicRoughness"]["baseColorTexture"])
        glows = np.zeros_like(colours)
        if "emissiveTexture" in material:
            strength = material.get("extensions", {}).get("KHR_materials_emissive_strength", {}).get("emissiveStrength", 1)
            glows = texels(material["emissiveTexture"]) * material["emissiveFactor"][0] * strength
        pbr = material["pbrMetallicRoughness"]
        metals = np.full(len(quads), pbr.get("metallicFactor", 0.0))
        if "metallicRoughnessTexture" in pbr:
            metals *= texels(pbr["metallicRoughnessTexture"])[:, 2]
        index = material.get("extensions", {}).get("KHR_materials_ior", {}).get("ior")
        for quad, colour, glow, metal in zip(quads, colours, glows, metals):
            groups.setdefault((tuple(colour), tuple(glow), metal > 0.5, index), []).append(quad)
    return groups


def mitsuba_scene(groups, shot, folder):
    width, height = map(int, shot["size"].split("x"))
    rgb = lambda value: {"type": "rgb", "value": list(value)}
    scene = {
        "type": "scene",
        "integrator": {"type": "path", "max_depth": -1},
        "sky": {"type": "constant", "radiance": rgb([0.7] * 3)},
        "sensor": {
            "type": "perspective", "fov": shot["fov"], "fov_axis": "y",
            "to_world": mitsuba.ScalarTransform4f().look_at(shot["eye"], shot["target"], [0, 1, 0]),
            "film": {"type": "hdrfilm", "width": width, "height": height, "rfilter": {"type": "box"}},
        },
    }
    for number, ((colour, glow, is_mirror, index), quads) in enumerate(groups.items()):
        lines = [f"v {x} {y} {z}" for quad in quads for x, y, z in quad]
        lines += [f"f {at + 1} {at + 2} {at + 3} {at + 4}" for at in range(0, 4 * len(quads), 4)]
        (folder / f"{number}.obj").write_text("\n".join(lines) + "\n")
        shape = {"type": "obj", "filename": str(folder / f"{number}.obj"), "face_normals": True}
        shape["bsdf"] = {"type": "diffuse", "reflectance": rgb(colour)}
        if is_mirror:
            shape["bsdf"] = {"type": "conductor", "specular_reflectance": rgb(colour)}
        if index:
            shape["bsdf"] = {"type": "dielectric", "int_ior": index, "ext_ior": 1.0}
        if any(glow):
            shape["emitter"] = {"type": "area", "radiance": rgb(glow)}
        scene[f"shape{number}"] = shape
    return mitsuba.load_dict(scene)


def main(quadrel, shots):
    variants = [name for name in ("scalar_rgb", "llvm_ad_rgb") if name in mitsuba.variants()]
    for shot in json.loads(Path(shots).read_text()):
        world = Path(shots).parent / shot["world"]
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            seconds, picture = timed(lambda: ours(quadrel, shot, world, folder, SAMPLES))
            # Its first 256 samples are the picture itself, so the other 1,792 are the independent part.
            truth = ours(quadrel, shot, world, folder, 8 * SAMPLES)
            unmapped = (truth < KNEE).all(axis=2)
            error_of = lambda a, b: np.sqrt(np.mean((np.minimum(a, 1) - np.minimum(b, 1))[unmapped] ** 2))
            error = error_of(picture, (8 * truth - picture) / 7)
            raw, smooth = (error_of(ours(quadrel, shot, world, folder, 32, without), truth) for without in ("denoise,bloom", "bloom"))

            groups, best = meshes(quadrel, world, folder), None
            for variant in variants:
                try:
                    mitsuba.set_variant(variant)
                except ImportError:
                    print(f"  Mitsuba's {variant} cannot run here")
                    continue
                scene, seeds = mitsuba_scene(groups, shot, folder), iter(range(ROUNDS + 1))
                render = lambda: np.array(mitsuba.render(scene, spp=SAMPLES, seed=next(seeds)))
                other = render()
                theirs, image = timed(render)
                needed = theirs * (error_of(image, other) / np.sqrt(2) / error) ** 2
                best = min(best or (needed, theirs, variant), (needed, theirs, variant))
            print(
                f"{world.stem}: {seconds:.2f} s; Mitsuba ({best[2]}) {best[1]:.2f} s, and {best[0]:.2f} s to our error: "
                f"ratio {seconds / best[0]:.2f}. Denoised error at 32 samples: {smooth / raw:.2f} of the raw"
            )


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) == 3 else sys.exit(__doc__)
