//! `quadrel materials`: items, and not blocks.

use quadrel::minecraft::blocks::items_of;
use serde_json::json;

use crate::support::region_file::row_of;
use crate::support::*;

#[test]
fn a_state_takes_the_items_that_place_it() {
    for (state, expected) in [
        ("oak_door[half=lower]", "oak_door"),
        ("oak_door[half=upper]", ""),
        ("red_bed[part=foot]", "red_bed"),
        ("red_bed[part=head]", ""),
        ("sunflower[half=upper]", ""),
        ("oak_stairs[half=top]", "oak_stairs"),
        ("stone_slab[type=double]", "2 stone_slab"),
        ("wall_torch", "torch"),
        ("oak_wall_hanging_sign", "oak_hanging_sign"),
        ("cobblestone_wall", "cobblestone_wall"),
        ("red_candle[candles=4]", "4 red_candle"),
        ("snow[layers=3]", "3 snow"),
        ("vine[north=true,up=true]", "2 vine"),
        ("piston_head", ""),
        ("fire", ""),
        ("water[level=3]", ""),
        ("water", "water_bucket"),
        ("redstone_wire[power=3]", "redstone"),
        ("potted_azalea_bush", "flower_pot azalea"),
        ("blue_candle_cake", "cake blue_candle"),
        ("grass", "short_grass"),
        ("mod:marble_slab[type=double]", "2 mod:marble_slab"),
    ] {
        let words = |(name, count)| if count == 1 { name } else { format!("{count} {name}") };
        let found = Vec::from_iter(items_of(&state.parse().unwrap()).into_iter().map(words)).join(" ");
        assert_eq!(found.replace("minecraft:", ""), expected, "{state}");
    }
}

#[test]
fn the_commonest_comes_first_as_a_table_json_or_csv() {
    let sandbox = Sandbox::new();
    let states = ["oak_sign", "torch", "wall_torch[facing=east]", "red_bed[part=foot]", "=cmd:x", "mod:a;b"];
    sandbox.write("a.schem", row_of(&states, Some(3700)).gzipped());
    let items = sandbox.run("materials a.schem --json --region 0,0,0,1,1,4").ok().json();
    let item = |name: &str, count, stack| json!({"name": format!("minecraft:{name}"), "count": count, "stack": stack});
    assert_eq!(items, json!({"items": [item("torch", 2, 64), item("oak_sign", 1, 16), item("red_bed", 1, 1)]}));
    sandbox.run("materials a.schem --csv").expect(0, &["name,count,", "\n'=cmd:x,1,64,0,0,1\n", "\n\"mod:a;b\",1,"]);
    sandbox.run("materials empty").expect(0, &["grass", "4,096", "2 shulker boxes + 10 stacks\n"]);
    sandbox.write("a.vox", vox_file::cube(2, vox_file::RED));
    assert_eq!(
        sandbox.run("materials a.vox --json").ok().json()["items"],
        json!([{"name": "#ee0000", "count": 8, "stack": 64}])
    );
    sandbox.run("materials a.vox --region 9,9,9,10,10,10").expect(0, &["holds no voxels"]);
}

#[test]
fn a_world_is_counted_region_by_region() {
    let sandbox = Sandbox::new();
    crate::maps::write_played_world(&sandbox);
    sandbox.write("w/region/r.3.3.mca", sandbox.read("w/region/r.0.0.mca"));
    assert_eq!(sandbox.run("materials w --json").ok().json()["items"][0]["count"], 2 * 32 * 256);
}
