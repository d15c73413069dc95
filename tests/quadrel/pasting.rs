//! A `.schem` pastes as it looks: every state is one of the version that it is stamped with.

use std::collections::BTreeMap;

use quadrel::export::{self, MeshOptions};
use quadrel::minecraft::blocks::{BlockState, all_blocks, completed, in_one_version};
use quadrel::save::Header;

use crate::support::bedrock_file::structure;
use crate::support::region_file::row_of;
use crate::support::*;

/// The data version of `out.schem`, and its states but for air, in order of name.
fn exported(sandbox: &Sandbox) -> (i32, Vec<BlockState>) {
    #[derive(serde::Deserialize)]
    #[serde(rename_all = "PascalCase")]
    struct Sponge {
        data_version: i32,
        palette: BTreeMap<String, i32>,
    }
    let file: Sponge = fastnbt::from_reader(flate2::read::GzDecoder::new(&sandbox.read("out.schem")[..])).unwrap();
    let states = file.palette.keys().map(|text| text.parse::<BlockState>().unwrap());
    (file.data_version, states.filter(|state| !state.is_air()).collect())
}

#[track_caller]
fn assert_exported(sandbox: &Sandbox, version: i32, expected: &[&str]) {
    let (stamp, states) = exported(sandbox);
    assert_eq!((stamp, states.len()), (version, expected.len()), "{states:?}");
    states.iter().zip(expected).for_each(|(state, expected)| assert_has(state, expected));
}

#[test]
fn states_of_any_mix_are_spelled_for_the_stamp_which_rises_only_if_it_must() {
    let old = ["cauldron[level=3]", "chain", "cobblestone_wall[east=true]", "grass", "grass_path"];
    let new = ["cobblestone_wall[east=low]", "dirt_path", "iron_chain", "short_grass", "water_cauldron[level=3]"];
    let sandbox = Sandbox::new();
    for (source, states, stamp, expected) in [
        (Some(4671), &old[..], 4671, &new[..]),
        (Some(2586), &new, 2586, &["cauldron[level=3]", "chain", "cobblestone_wall[east=low]", "grass", "grass_path"]),
        (
            Some(1976),
            &["cobblestone_wall[east=low]", "mod:thing[a=b]"],
            1976,
            &["cobblestone_wall[east=true]", "mod:thing[a=b]"],
        ),
        (Some(1976), &["cobblestone_wall[east=tall]"], 2566, &["cobblestone_wall[east=tall]"]),
        (Some(1631), &["oak_sign", "stone_slab[type=top]"], 1631, &["sign", "stone_slab[type=top]"]),
        (Some(1631), &["cherry_log", "sign", "stone_slab"], 3337, &["cherry_log", "oak_sign", "smooth_stone_slab"]),
        (Some(2586), &["oak_leaves[waterlogged=true]"], 3105, &["oak_leaves[waterlogged=true]"]),
        (None, &["chain", "grass"], 3955, &["chain", "short_grass"]),
    ] {
        sandbox.write("in.schem", row_of(states, source).gzipped());
        sandbox.run("export in.schem -o out.schem").ok();
        assert_exported(&sandbox, stamp, expected);
    }
}

#[test]
fn every_block_means_the_same_once_it_is_upgraded_from_its_stamp() {
    for state in all_blocks() {
        for source in [1519, 2230, 2586, 3578, 4440] {
            let (stamp, spelled) = in_one_version(std::slice::from_ref(&state), Some(source));
            let upgraded = completed(&quadrel::minecraft::blocks::as_meant_in(spelled[0].clone(), Some(stamp)));
            assert!(stamp >= source && upgraded == state, "{state} became {} under {stamp}", spelled[0]);
        }
    }
}

#[test]
fn quadrels_own_blocks_become_their_namesakes() {
    let names = ["brick", "grass", "leaves", "planks", "wood"];
    let world = world_of(&Vec::from_iter((0..).zip(names).map(|(x, name)| ([x, 0, 0], [x + 1, 1, 1], name))));
    let sandbox = Sandbox::new();
    export::write(&world, &Header::default(), &sandbox.path("out.schem"), &MeshOptions::default(), &mut |_| ())
        .unwrap();
    assert_exported(&sandbox, 3955, &["bricks", "grass_block", "oak_leaves[persistent=true]", "oak_log", "oak_planks"]);
}

#[test]
fn what_only_bedrock_has_is_replaced_or_left_out_and_counted() {
    let blocks = [([0, 0, 0], "frame[facing_direction=2]"), ([1, 0, 0], "element_6"), ([2, 0, 0], "flower_pot")];
    let sandbox = Sandbox::new();
    sandbox.write("a.mcstructure", structure([3, 1, 1], &blocks, &[([2, 0, 0], "water")], &[]));
    sandbox
        .run("export a.mcstructure -o out.schem")
        .expect(0, &["1 block that Java lacks (bedrock:element_6)", "item_frame"]);
    let (_, states) = exported(&sandbox);
    assert!(states.len() == 2 && states.iter().all(|state| state.namespace() == "minecraft"), "{states:?}");
    assert!(states.iter().any(|state| state.as_str() == "minecraft:flower_pot"), "{states:?}");
}
