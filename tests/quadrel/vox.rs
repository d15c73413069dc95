//! Reading `.vox` files: placement, materials, and everything that can be wrong with one.

use fastrand::Rng;
use glam::{DMat3, DVec3, IVec3};
use quadrel::vox::decode;
use quadrel::world::World;

use crate::support::vox_file::*;
use crate::support::*;

fn dots(colours: u8) -> VoxFile {
    (1..=colours).fold(VoxFile::default(), |file, colour| file.model([1; 3], &[[0, 0, 0, colour]]))
}

fn placed(world: &World) -> Vec<([i32; 3], usize)> {
    blocks_of(world).into_iter().map(|(at, material)| (at, material.index())).collect()
}

#[track_caller]
fn assert_refused(bytes: &[u8], cause: &str) {
    let error = decode(bytes).err().expect("it is refused");
    assert!(error.contains(cause), "{error}");
}

/// Uses every kind of chunk.
fn rich_file() -> Vec<u8> {
    let file = VoxFile::default()
        .cube(2, 1)
        .model([3, 2, 1], &[[0, 0, 0, 2], [2, 1, 0, 3]])
        .moved(0, 1, "0 0 0")
        .group(1, &[2, 4]);
    let file = file
        .transform(2, &[("_name", "a")], 3, 0, &[&[("_r", "17"), ("_t", "5 -6 7")]])
        .shape(3, 0)
        .moved(4, 5, "1 1 1")
        .shape(5, 1);
    file.layer(0, &[("_hidden", "0")])
        .chunk("RGBA", &[vec![200; 1024]])
        .material(2, &[("_type", "_emit"), ("_emit", "0.5")])
        .chunk("MATT", &[ints(&[3, 2, 0x3f00_0000, 0])])
        .bytes()
}

#[test]
fn z_up_becomes_y_up_with_the_lowest_corner_at_the_origin() {
    let file = VoxFile::default()
        .model([9, 9, 9], &[[2, 2, 2, 1], [3, 2, 2, 2], [2, 4, 2, 3], [2, 2, 5, 4], [8, 8, 8, 0]])
        .chunk("WHAT", &[vec![7; 5]]);
    assert_eq!(
        placed(&decode(&file.bytes()).unwrap()),
        [([0, 0, 0], 3), ([0, 0, 2], 1), ([0, 3, 2], 4), ([1, 0, 2], 2)]
    );
}

#[test]
fn every_rotation_and_mirror_composes_by_the_formula() {
    let matrix = |bits: usize| {
        let columns = [bits & 3, bits >> 2 & 3, 3 - (bits & 3) - (bits >> 2 & 3)];
        let rows = [0, 1, 2].map(|row| DVec3::AXES[columns[row]] * if bits >> (4 + row) & 1 == 1 { -1.0 } else { 1.0 });
        DMat3::from_cols(rows[0], rows[1], rows[2]).transpose()
    };
    let rotations: Vec<usize> =
        (0..128).filter(|bits| bits & 3 != 3 && bits >> 2 & 3 != 3 && bits & 3 != bits >> 2 & 3).collect();
    assert_eq!(rotations.len(), 48);
    let voxels = [[0, 0, 0, 2], [39, 1, 0, 3], [1, 2, 4, 4]];
    for (&outer, &inner) in rotations.iter().zip(rotations.iter().cycle().skip(5).step_by(7)) {
        // A fixed dot, so that a wrong shift cannot hide in the move to the origin.
        let file = dots(1).model([40, 3, 5], &voxels).group(0, &[1, 2]).shape(1, 0).shape(4, 1);
        let file = file.transform(2, &[], 3, 0, &[&[("_r", &outer.to_string()), ("_t", "70 -3 9")]]).transform(
            3,
            &[],
            4,
            0,
            &[&[("_r", &inner.to_string()), ("_t", "1 2 -4")]],
        );
        let lands = |[x, y, z, colour]: [u8; 4]| {
            let centred = DVec3::new(x.into(), y.into(), z.into()) + 0.5 - DVec3::new(20.0, 1.0, 2.0);
            let at = (matrix(outer) * (matrix(inner) * centred + DVec3::new(1.0, 2.0, -4.0))
                + DVec3::new(70.0, -3.0, 9.0))
            .floor()
            .as_ivec3();
            (IVec3::new(at.x, at.z, -at.y), usize::from(colour))
        };
        let all: Vec<_> = voxels.map(lands).into_iter().chain([(IVec3::ZERO, 1)]).collect();
        let lowest = all.iter().fold(IVec3::MAX, |lowest, (at, _)| lowest.min(*at));
        let mut expected: Vec<_> = all.iter().map(|&(at, colour)| ((at - lowest).to_array(), colour)).collect();
        expected.sort();
        assert_eq!(placed(&decode(&file.bytes()).unwrap()), expected, "rotations {outer} and {inner}");
    }
}

#[test]
fn hidden_nodes_and_layers_are_left_out_and_ids_are_not_positions() {
    let file = dots(4)
        .shape(40, 3)
        .shape(30, 2)
        .shape(20, 1)
        .shape(10, 0)
        .layer(9, &[("_hidden", "1")])
        .layer(0, &[])
        .group(0, &[1, 2, 3, 4, 5]);
    let file = file
        .moved(1, 10, "0 0 0")
        .transform(2, &[("_hidden", "1")], 20, 0, &[])
        .transform(3, &[], 30, 9, &[&[("_t", "2 0 0")]])
        .moved(4, 40, "3 0 0")
        .moved(5, 10, "5 0 0");
    assert_eq!(placed(&decode(&file.bytes()).unwrap()), [([0, 0, 0], 1), ([3, 0, 0], 4), ([5, 0, 0], 1)]);
}

#[test]
fn overlaps_go_by_version_and_animations_show_their_first_frame() {
    let overlapping = dots(2).group(0, &[1, 2]).shape(1, 0).shape(2, 1);
    assert_eq!([150, 200].map(|version| placed(&decode(&overlapping.bytes_of_version(version)).unwrap())[0].1), [2, 1]);
    assert_eq!(placed(&decode(&dots(3).chunk("PACK", &[ints(&[3])]).bytes()).unwrap()), [([0; 3], 1)]);
    let moving = dots(1).group(0, &[1, 2]).shape(1, 0).transform(
        2,
        &[],
        1,
        0,
        &[&[("_f", "8"), ("_t", "9 0 0")], &[("_f", "0"), ("_t", "4 0 0")]],
    );
    assert_eq!(placed(&decode(&moving.bytes()).unwrap())[1].0, [4, 0, 0]);
}

#[test]
fn the_default_palette_is_the_one_that_dot_vox_has() {
    let world = decode(&dots(1).bytes()).unwrap();
    let ours: Vec<_> = world.materials().iter().take(255).map(|(_, material)| material.colour).collect();
    let theirs: Vec<_> = dot_vox::DEFAULT_PALETTE
        .iter()
        .map(|colour| [colour.r, colour.g, colour.b])
        .filter(|&colour| colour != [0; 3])
        .collect();
    assert_eq!(ours, theirs);
}

#[test]
fn a_material_goes_by_its_type() {
    let cases: [(Pairs, f32, f32); 8] = [
        (&[("_type", "_emit"), ("_emit", "0.5"), ("_flux", "2")], 4.0, 1.0),
        (&[("_type", "_emit"), ("_weight", "0.25")], 0.5, 1.0),
        (&[("_type", "_metal"), ("_emit", "1"), ("_trans", "0.5")], 0.0, 1.0),
        (&[("_type", "_glass"), ("_emit", "1"), ("_trans", "0.75"), ("_alpha", "0.1")], 0.0, 0.25),
        (&[("_type", "_blend"), ("_alpha", "0.5")], 0.0, 0.5),
        (&[("_type", "_media"), ("_trans", "1")], 0.0, 0.1),
        (&[("_type", "_glass")], 0.0, 1.0),
        (&[("_type", "_emit"), ("_emit", "NaN")], 0.0, 1.0),
    ];
    for (properties, emission, opacity) in cases {
        let world = decode(&dots(1).material(1, properties).bytes()).unwrap();
        let id = world.block(at(0, 0, 0));
        assert_eq!(
            (world.materials()[id].emission, world.materials()[id].opacity, id.is_translucent()),
            (emission, opacity, opacity < 1.0),
            "{properties:?}"
        );
    }
    let old = decode(&rich_file()).unwrap();
    assert_eq!(old.materials()[old.materials().id_at(3).unwrap()].opacity, 0.5);
}

#[test]
fn two_voxels_a_million_blocks_apart_cost_two_chunks() {
    let file = dots(1).group(0, &[1, 2]).shape(1, 0).moved(2, 1, "1000000 1000000 1000000").bytes();
    assert_eq!(decode(&file).unwrap().stored_chunks().len(), 2);
    let sandbox = Sandbox::new();
    sandbox.write("far.vox", file);
    for whole in ["", "--whole"] {
        let stats = sandbox.run(&format!("stats far.vox --json {whole}")).ok().json();
        assert!(stats["meshers"].as_object().unwrap().values().all(|row| row["quads"] == 12), "{stats}");
    }
    assert_eq!(sandbox.run("shot far.vox -o far.png --size 64x64 --json").ok().json()["chunks"], 2);
    sandbox.run("export far.vox -o far.stl").expect(0, &["24 triangles"]);
}

#[test]
fn every_truncation_is_refused() {
    let bytes = rich_file();
    assert_eq!(decode(&bytes).unwrap().voxel_count(), 10);
    assert!((0..bytes.len()).all(|length| decode(&bytes[..length]).is_err()));
    assert_refused(&bytes[..70], "XYZI chunk at byte 44 needs 48 bytes, but the file ends after 26");
}

#[test]
fn seeded_mutations_never_panic() {
    let (valid, mut random) = (rich_file(), Rng::with_seed(11));
    let mut opened = 0;
    for _ in 0..6000 {
        let mut bytes = valid.clone();
        for _ in 0..random.usize(1..4) {
            // The palette, which is most of the file, has nothing to break.
            let place = Some(random.usize(..bytes.len() - 1004))
                .map(|place| if place > 430 { place + 1000 } else { place })
                .unwrap();
            match random.u8(..3) {
                0 => bytes[place] = random.u8(..),
                1 => bytes[place] ^= 1 << random.u8(..8),
                _ => bytes[place..place + 4]
                    .copy_from_slice(&random.choice([0, -1, 1, i32::MAX, i32::MIN, 256]).unwrap().to_le_bytes()),
            }
        }
        opened += usize::from(decode(&bytes).is_ok_and(|world| world.voxel_count() > 0));
    }
    assert!((300..5700).contains(&opened), "{opened} opened, so the mutations test only one side");
}

#[test]
fn broken_and_foreign_files_say_what_they_are() {
    assert_refused(&dots(1).group(0, &[1]).group(1, &[0]).bytes(), "cycle");
    assert_refused(&dots(1).group(0, &[7]).bytes(), "node 7, which is missing");
    assert_refused(&dots(1).shape(0, 5).bytes(), "model 5, which is missing");
    assert_refused(&dots(1).transform(0, &[], 1, 0, &[&[("_r", "0")]]).shape(1, 0).bytes(), "impossible rotation");
    assert_refused(&dots(1).moved(0, 1, "1 2").shape(1, 0).bytes(), "three whole numbers");
    assert_refused(
        &VoxFile::default().chunk("SIZE", &[ints(&[1; 3])]).chunk("XYZI", &[ints(&[i32::MAX])]).bytes(),
        "too short",
    );
    assert_refused(&VoxFile::default().model([1; 3], &[]).bytes(), "no visible voxels");
    assert_refused(&dots(1).chunk("TDCZ", &[vec![0; 16]]).bytes(), "Teardown");
    assert_refused(&[ints(&[2, 2, 2]), vec![255; 8 + 768]].concat(), "SLAB6");
    assert_refused(b"version https://git-lfs.github.com/spec/v1", "Git LFS");
    assert_refused(b"\x89PNG\r\n", "not a MagicaVoxel file");
}

#[test]
fn limits_are_checked_before_memory_is_taken() {
    // Each level holds the next one twice, at two places.
    let doubling = |file: VoxFile, levels: i32, spacing: i32| {
        let level = |file: VoxFile, level: i32| {
            file.group(2 * level, &[2 * level + 1, 2 * level + 2]).moved(
                2 * level + 1,
                2 * level + 2,
                &format!("{} 0 0", i64::from(spacing) << level),
            )
        };
        (0..levels).fold(file, level).shape(2 * levels, 0).bytes()
    };
    let deep = (0..600).fold(dots(1), |file, id| file.group(id, &[id + 1])).shape(600, 0).bytes();
    let wide = dots(1).group(0, &[1, 2]).shape(1, 0).moved(2, 1, "2000000000 0 0").bytes();
    let cases = [
        (deep, "nested deeper"),
        (wide, "wider than"),
        (doubling(dots(1), 60, 0), "instances"),
        (doubling(VoxFile::default().cube(32, 1), 16, 0), "voxels"),
        (doubling(dots(1), 18, 32), "chunks"),
    ];
    for (file, cause) in cases {
        let ((), bytes) = allocations::during(|| assert_refused(&file, cause));
        assert!(bytes.allocated < 300 << 20, "{cause}: {bytes:?}");
    }
}

#[test]
fn a_short_palette_and_a_count_in_bytes_open_with_a_warning() {
    let short = dots(0).model([2, 1, 1], &[[0, 0, 0, 1], [1, 0, 0, BLUE]]).chunk("RGBA", &[vec![9; 64]]).bytes();
    let world = decode(&short).unwrap();
    assert_eq!([0, 1].map(|x| world.materials()[world.block(at(x, 0, 0))].colour), [[9; 3], [0, 0, 238]]);
    let counted_as = |count: i32| {
        dots(0)
            .chunk("SIZE", &[ints(&[2, 1, 1])])
            .chunk("XYZI", &[ints(&[count]), vec![0, 0, 0, 1, 1, 0, 0, 1]])
            .bytes()
    };
    assert_refused(&counted_as(3), "too short");

    let sandbox = Sandbox::new();
    for (bytes, warning) in [(short, "only 16 of its 256 colours"), (counted_as(8), "count is given in bytes")] {
        assert!((0..bytes.len()).all(|length| decode(&bytes[..length]).is_err()));
        sandbox.write("odd.vox", bytes);
        sandbox.run("stats odd.vox").expect(0, &["warning: odd.vox: ", warning, "2 voxels"]);
    }
}

#[test]
fn a_file_with_nothing_to_show_says_why() {
    assert_refused(&cube(3, 0), "colour index 0");
    assert_refused(&dots(1).transform(0, &[("_hidden", "1")], 1, 0, &[]).shape(1, 0).bytes(), "every object is hidden");
}

#[test]
fn an_old_material_keeps_all_its_values() {
    let material = |mask: i32, values: &[f32]| {
        let floats = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        let file = dots(1).chunk("MATT", &[ints(&[1, 3]), 0.75_f32.to_le_bytes().into(), ints(&[mask]), floats]);
        let world = decode(&file.bytes()).unwrap();
        world.materials()[world.block(at(0, 0, 0))].clone()
    };
    assert_eq!(material(0b10_0000, &[2.0]).emission, 6.0);
    let full = material(0xff, &[1.0, 0.1, 0.2, 0.3, 0.4, 3.0, 0.6]);
    let entries: Vec<_> = full.file_properties.iter().map(|(key, value)| format!("{key}={value}")).collect();
    assert_eq!(
        entries.join(" "),
        "_type=_emit _weight=0.75 _plastic=1 _rough=0.1 _spec=0.2 _ior=0.3 _att=0.4 _flux=3 _ldr=0.6"
    );
}

#[test]
fn a_cloud_is_translucent_and_thickens_with_its_density() {
    let cloud = |density: &str| dots(1).material(1, &[("_type", "_media"), ("_d", density)]).bytes();
    let opacities = ["0", "0.03", "unknown", "0.1", "50"].map(|density| {
        let world = decode(&cloud(density)).unwrap();
        assert!(world.block(at(0, 0, 0)).is_translucent(), "{density}");
        (world.materials()[world.block(at(0, 0, 0))].opacity * 100.0).round()
    });
    assert_eq!(opacities, [10.0, 38.0, 55.0, 80.0, 90.0]);

    let sandbox = Sandbox::new();
    sandbox.write("cloud.vox", cloud("0.03"));
    sandbox.run("export cloud.vox -o cloud.glb").expect(0, &["left out the scattering"]);
    let faces = readers::Mesh::read(&sandbox.path("cloud.glb")).face_colours();
    assert_eq!(faces.values().map(|colour| colour[3]).collect::<Vec<_>>(), [97; 6]);
}
