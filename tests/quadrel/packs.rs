//! Resource packs, each made here file by file.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{Vec2, Vec3};
use quadrel::files::Picture;
use quadrel::minecraft::blocks::{BakedModels, Catalogue, Packs, plain_look};
use quadrel::world::{BakedQuad, Face, Materials, Model, Texture};
use serde_json::{Value, json};

use crate::support::pack_file::*;
use crate::support::*;

impl Pack {
    fn baked(&self, state: &str) -> BakedModels {
        let sandbox = Sandbox::new();
        baked(&[sandbox.write("pack.zip", self.zipped(""))], state)
    }

    #[track_caller]
    fn models(&self, state: &str) -> Vec<Arc<Model>> {
        let baked = self.baked(state);
        assert!(baked.is_modelled, "{state}: {:?}", baked.faults);
        baked.models
    }
}

/// A model of one element, whose faces can use `#t`.
fn element(element: Value) -> Value {
    json!({"textures": {"t": "t"}, "elements": [element]})
}

fn baked(packs: &[PathBuf], state: &str) -> BakedModels {
    let state = state.parse().unwrap();
    Packs::open(packs).unwrap().bake(&state, &plain_look(&state))
}

fn texture_of(model: &Model) -> &Arc<Texture> {
    model.baked_quads[0].paint.texture.as_ref().unwrap()
}

fn colour_in(packs: &[PathBuf], state: &str) -> [u8; 4] {
    texture_of(&baked(packs, state).models[0]).texels()[0]
}

#[track_caller]
fn uv_at(baked: &BakedQuad, corner: [f32; 3]) -> Vec2 {
    baked.uvs[baked.corners.iter().position(|other| other.abs_diff_eq(corner.into(), 1e-5)).expect("it has the corner")]
}

fn schematic(states: &[&str]) -> Vec<u8> {
    region_file::row_of(states, None).gzipped()
}

#[test]
fn folders_and_zips_are_read_alike_and_later_packs_win_file_by_file() {
    let sandbox = Sandbox::new();
    let typed = format!("\u{feff}{:#}", cube_of("mod:ore")).replace('\n', "\r\n");
    let base = Pack::default().cube("stone", PINK).cube("mod:ore", PINK).asset("models", "mod:ore", "json", typed);
    base.folder(&sandbox, "unzipped/inner");
    let over = sandbox.write("over.zip", Pack::default().plain("mod:ore", TEAL).zipped(""));
    for base in [
        base.folder(&sandbox, "my päck"),
        sandbox.path("unzipped"),
        sandbox.write("a.JAR", base.zipped("")),
        sandbox.write("wrapped.zip", base.zipped("My Pack/")),
    ] {
        assert_eq!(colour_in(&[base.clone(), over.clone()], "mod:ore"), TEAL);
        assert_eq!(colour_in(&[base.clone(), over.clone()], "stone"), PINK);
        assert_eq!(colour_in(&[over.clone(), base], "mod:ore"), PINK);
    }
}

#[test]
fn the_overlays_of_the_newest_format_are_used() {
    let entries = json!([{"directory": "new", "formats": [30, 46]}, {"directory": "old", "formats": 20}]);
    let pack = Pack::default()
        .cube("stone", [0, 0, 0, 255])
        .file("pack.mcmeta", json!({"pack": {"pack_format": 15}, "overlays": {"entries": entries}}).to_string())
        .file("new/assets/minecraft/textures/stone.png", Picture::filled(1, 1, TEAL).to_png())
        .file("old/assets/minecraft/textures/stone.png", Picture::filled(1, 1, PINK).to_png());
    assert_eq!(texture_of(&pack.models("stone")[0]).texels(), [TEAL]);
}

#[test]
fn every_overlay_whose_range_holds_the_games_format_applies() {
    let entries = json!([
        {"directory": "wide", "formats": {"min_inclusive": 18, "max_inclusive": 64}},
        {"directory": "narrow", "formats": [30, 46]},
        {"directory": "minor", "min_format": [69, 1], "max_format": 70},
    ]);
    let paint = |pack: Pack, path: &str, colour| pack.file(path, Picture::filled(1, 1, colour).to_png());
    let (black, white) = ([0, 0, 0, 255], [255; 4]);
    let mut pack = Pack::default().cube("stone", black).cube("dirt", black);
    pack = paint(pack, "wide/assets/minecraft/textures/stone.png", PINK);
    pack = paint(pack, "wide/assets/minecraft/textures/dirt.png", PINK);
    pack = paint(pack, "narrow/assets/minecraft/textures/stone.png", TEAL);
    pack = paint(pack, "minor/assets/minecraft/textures/stone.png", white);
    pack = pack.file("pack.mcmeta", json!({"pack": {"pack_format": 34}, "overlays": {"entries": entries}}).to_string());
    let sandbox = Sandbox::new();
    for (version, expected) in [
        (json!(8), [black, black]),
        (json!({"resource": 22}), [PINK, PINK]),
        (json!({"resource": 34}), [TEAL, PINK]),
        (json!({"resource_major": 69, "resource_minor": 0}), [black, black]),
        (json!({"resource_major": 70, "resource_minor": 3}), [white, black]),
    ] {
        let jar =
            Pack::default().cube("sand", black).file("version.json", json!({"pack_version": version}).to_string());
        let packs = [sandbox.write("game.jar", jar.zipped("")), sandbox.write("pack.zip", pack.zipped(""))];
        assert_eq!(["stone", "dirt"].map(|block| colour_in(&packs, block)), expected, "{version}");
    }
}

#[test]
fn an_atlas_gives_textures_other_names() {
    let sources = json!({"sources": [
        {"type": "minecraft:single", "resource": "mod:art/rock", "sprite": "block/stone"},
        {"type": "directory", "source": "deep/soils", "prefix": "earth/"},
        {"type": "single", "resource": "../outside"},
    ]});
    let pack = (Pack::default().asset("atlases", "blocks", "json", sources.to_string()))
        .block("stone", cube_of("block/stone"))
        .block("dirt", cube_of("earth/loam"))
        .plain("block/stone", TEAL)
        .plain("mod:art/rock", PINK)
        .plain("deep/soils/loam", TEAL);
    assert_eq!(["stone", "dirt"].map(|block| texture_of(&pack.models(block)[0]).texels()[0]), [PINK, TEAL]);
}

#[test]
fn a_wall_keeps_its_arms_under_a_jar_from_before_they_had_heights() {
    let parts =
        json!(["north", "east", "south"].map(|side| json!({"when": {side: "true"}, "apply": {"model": "arm"}})));
    let pack = Pack::default().cube("arm", PINK).states("cobblestone_wall", json!({"multipart": parts}));
    for state in ["cobblestone_wall[north=low,east=tall]", "cobblestone_wall[north=true,east=true,south=false]"] {
        assert_eq!(pack.models(state)[0].baked_quads.len(), 12, "{state}");
    }
}

#[test]
fn variants_turn_their_faces_and_what_hides_them_and_uvlock_keeps_the_texture_still() {
    let faces = json!({"north": {"texture": "#t", "cullface": "north"}, "up": {"texture": "#t"}});
    let pack = Pack::default()
        .plain("t", PINK)
        .model("m", element(json!({"from": [0, 0, 0], "to": [16, 16, 4], "faces": faces})))
        .states(
            "furnace",
            json!({"variants": {
                "facing=east,lit=false": {"model": "m", "y": 90},
                "facing=east,lit=true": {"model": "m", "y": 90, "uvlock": true},
                "facing=south": {"model": "m", "x": 90},
                "facing=west": {"model": "m", "x": 90, "z": 90},
                "facing=north": {"model": "m"},
            }}),
        );
    for (state, side) in [
        ("furnace", Face::NegZ),
        ("furnace[facing=east]", Face::PosX),
        ("furnace[facing=south]", Face::NegY),
        ("furnace[facing=west]", Face::NegX),
    ] {
        let front = &pack.models(state)[0].baked_quads[1];
        assert_eq!((front.facing(), front.hidden_by, front.is_flush()), (side, Some(side), true), "{state}");
    }
    let turned = &pack.models("furnace[facing=east]")[0];
    assert_eq!(turned.boxes, [[Vec3::new(0.75, 0.0, 0.0), Vec3::ONE]]);
    assert_eq!(uv_at(&turned.baked_quads[0], [0.75, 1.0, 0.0]), Vec2::new(0.0, 0.25));
    let locked = &pack.models("furnace[facing=east,lit=true]")[0];
    assert_eq!(uv_at(&locked.baked_quads[0], [0.75, 1.0, 0.0]), Vec2::new(0.75, 0.0));
}

#[test]
fn an_element_turns_and_stretches_and_its_face_takes_uvs_tint_and_light() {
    let face = json!({"texture": "#t", "uv": [0, 0, 8, 4], "rotation": 90, "tintindex": 0});
    let sheet = json!({
        "from": [0, 0, 8], "to": [16, 16, 8], "shade": false, "light_emission": 15, "faces": {"south": face},
        "rotation": {"origin": [8, 8, 8], "axis": "y", "angle": 45, "rescale": true},
    });
    // The block has the name that it had in 1.20.
    let pack = Pack::default().plain("t", PINK).plain("colormap/grass", TEAL).block("grass", element(sheet));
    let model = &pack.models("short_grass")[0];
    let baked = &model.baked_quads[0];
    assert_eq!(uv_at(baked, [0.0, 1.0, 1.0]), Vec2::new(0.0, 0.25));
    assert_eq!(uv_at(baked, [1.0, 1.0, 0.0]), Vec2::ZERO);
    assert_eq!((baked.paint.colour, baked.paint.emission, baked.is_shaded), ([10, 170, 150], 1.0, false));
    assert!(model.boxes[0][0].x > 0.1 && model.boxes[0][1].z < 0.9);
}

#[test]
fn multipart_draws_what_holds_and_weights_become_repeats() {
    let weighted =
        |weights: [u32; 2]| json!([{"model": "a", "weight": weights[0]}, {"model": "b", "weight": weights[1]}]);
    let part = |when: Value| json!({"when": when, "apply": {"model": "a"}});
    let parts = json!([
        {"apply": {"model": "a"}},
        part(json!({"north": true, "east": "!true"})),
        part(json!({"OR": [{"west": "true"}, {"AND": [{"south": "x|true"}, {"east": "true"}]}]})),
    ]);
    let pack = Pack::default()
        .cube("a", PINK)
        .cube("b", TEAL)
        .states("oak_fence", json!({"multipart": parts}))
        .states("stone", json!({"variants": {"": weighted([30, 10])}}))
        .states("dirt", json!({"variants": {"": weighted([100_000, 1])}}))
        .states("sand", json!({"multipart": vec![json!({"apply": weighted([1, 1])}); 9]}));
    for (sides, parts) in [
        ("", 1),
        ("north=true", 2),
        ("north=true,west=true", 3),
        ("north=true,east=true", 1),
        ("south=true,east=true", 2),
    ] {
        assert_eq!(pack.models(&format!("oak_fence[{sides}]"))[0].baked_quads.len(), 6 * parts, "{sides}");
    }
    let pinks = |state| {
        let models = pack.models(state);
        (models.iter().filter(|model| texture_of(model).texels()[0] == PINK).count(), models.len())
    };
    assert_eq!([pinks("stone"), pinks("dirt")], [(3, 4), (31, 32)]);
    assert!(matches!(pinks("sand"), (4..=28, Model::MAX_VARIANTS)), "{:?}", pinks("sand"));
    let stone = pack.models("stone");
    assert!(Arc::ptr_eq(texture_of(&stone[0]), stone[0].baked_quads[5].paint.texture.as_ref().unwrap()));
}

#[test]
fn a_strip_becomes_frames_unless_a_later_pack_replaces_it() {
    let strip = Picture { width: 2, height: 4, pixels: [[PINK; 4], [TEAL; 4]].concat() };
    let animation = json!({"animation": {"frametime": 3, "frames": [1, {"index": 0, "time": 7}, 9]}}).to_string();
    let pack = Pack::default().cube("stone", PINK).texture("stone", &strip).asset(
        "textures",
        "stone",
        "png.mcmeta",
        animation,
    );
    let texture = texture_of(&pack.models("stone")[0]).clone();
    assert_eq!((texture.height, &texture.schedule[..], texture.texels()), (2, &[(1, 3), (0, 7)][..], &[TEAL; 4][..]));

    let sandbox = Sandbox::new();
    let packs = [pack.folder(&sandbox, "a"), Pack::default().texture("stone", &strip).folder(&sandbox, "b")];
    assert_eq!(texture_of(&baked(&packs, "stone").models[0]).frames.len(), 1);
}

#[test]
fn a_pack_without_the_jar_textures_what_it_can_and_the_rest_is_counted_once() {
    let sandbox = Sandbox::new();
    let pack = Pack::default().plain("block/stone", PINK).model("block/dirt", cube_of("t")).plain("t", TEAL);
    // The game has such an empty model for each block that it draws in code.
    let packs = [pack.block("chest", json!({})).folder(&sandbox, "pack")];
    assert_eq!(colour_in(&packs, "dirt"), TEAL);
    let catalogue = Catalogue::with_packs(Materials::default(), Packs::open(&packs).unwrap().into());
    for state in ["dirt", "oak_log[axis=x]", "oak_log[axis=y]", "sand", "chest"] {
        catalogue.id_of(&state.parse().unwrap());
    }
    let expected = "2 blocks with no model in the packs got the built-in look: oak_log and sand";
    assert_eq!(catalogue.take_warnings(), [expected]);
    catalogue.id_of(&"oak_log[axis=z]".parse().unwrap());
    assert!(catalogue.take_warnings().is_empty());
    assert_eq!(colour_in(&packs, "stone"), PINK);
}

#[test]
fn what_is_broken_or_past_a_limit_is_named_and_costs_only_its_block() {
    let good = Pack::default().cube("dirt", TEAL).cube("stone", PINK).plain("t", PINK);
    let with_model = |model| good.clone().model("stone", model);
    let with_png = |bytes: Vec<u8>| good.clone().asset("textures", "stone", "png", bytes);
    let deep = (0..70).fold(with_model(json!({"parent": "p0"})), |pack, depth| {
        pack.model(&format!("p{depth}"), json!({"parent": format!("p{}", depth + 1)}))
    });
    let mut vast = Picture::filled(1, 1, PINK).to_png();
    vast[16..24].copy_from_slice(&[30_000u32.to_be_bytes(); 2].concat());
    let long = with_png(Picture::filled(1, 2000, PINK).to_png());
    let brick = json!({"from": [0, 0, 0], "to": [1, 1, 1], "faces": {"up": {"texture": "#t"}}});
    let escapes = ["../stone", "/etc/stone", "a\\..\\stone", "..:stone", "c:d:stone"];
    let mut cases = vec![
        (good.clone().asset("models", "stone", "json", "{\"parent\": "), "models/stone.json: EOF"),
        (good.clone().asset("models", "stone", "json", "[".repeat(100_000)), "recursion limit"),
        (good.clone().asset("models", "stone", "json", vec![b' '; 5 << 20]), "limit of 4 MiB"),
        (good.clone().states("stone", json!({"variants": {"": []}})), "blockstates/stone.json: a list of models"),
        (with_model(json!({"parent": "a"})).model("a", json!({"parent": "stone"})), "cycle"),
        (deep, "limit of 64 parents"),
        (with_model(json!({"parent": "gone"})), "no pack has the model minecraft:gone"),
        (with_model(cube_of("gone")), "no pack has the texture minecraft:gone"),
        (with_model(cube_of("#all")), "refers to itself"),
        (with_model(json!({"elements": vec![brick; 3000]})), "limit of 2048 elements"),
        (with_model(element(json!({"from": [0, 0, 0], "to": [1e30, 1, 1]}))), "outside the limit"),
        (with_png(b"no picture".into()), "textures/stone.png: not a readable PNG"),
        (with_png(vast), "30000 × 30000 is past the limit"),
        (long.clone().asset("textures", "stone", "png.mcmeta", r#"{"animation": {}}"#), "limit of 1024 frames"),
        (long.asset("textures", "stone", "png.mcmeta", r#"{"animation": {"width": 0}}"#), "do not fit"),
    ];
    cases.extend(escapes.map(|name| (with_model(cube_of(name)), "not the name of a file inside a pack")));
    cases.extend(escapes.map(|name| (with_model(json!({"parent": name})), "not the name of a file inside a pack")));
    for (pack, phrase) in cases {
        let BakedModels { faults, is_modelled, .. } = pack.baked("stone");
        assert!(!is_modelled && faults.concat().contains(phrase), "{phrase:?} is not in {faults:?}");
        assert_eq!(texture_of(&pack.models("dirt")[0]).texels()[0], TEAL);
    }
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_out_of_a_folder() {
    let sandbox = Sandbox::new();
    let pack = Pack::default().block("stone", cube_of("out/secret")).plain("t", PINK).folder(&sandbox, "pack");
    sandbox.write("private/secret.png", Picture::filled(1, 1, TEAL).to_png());
    std::os::unix::fs::symlink(sandbox.path("private"), pack.join("assets/minecraft/textures/out")).unwrap();
    assert!(baked(&[pack], "stone").faults.concat().contains("secret.png: it is a link that leads out"));
}

#[test]
fn a_path_that_is_no_pack_is_bad_input() {
    let sandbox = Sandbox::new();
    let zip = Pack::default().cube("stone", PINK).zipped("");
    let mut bomb = zip.clone();
    for entry in (0..zip.len()).filter(|&at| zip[at..].starts_with(b"PK\x01\x02")) {
        bomb[entry + 24..entry + 28].copy_from_slice(&0xf000_0000u32.to_le_bytes());
    }
    sandbox.write("bomb.zip", bomb);
    sandbox.write("cut.zip", &zip[..zip.len() / 2]);
    sandbox.write("other.zip", Pack::default().file("notes.txt", "").zipped(""));
    sandbox.write("folder/notes.txt", "");
    for (pack, cause) in [
        ("gone", "cannot be opened"),
        ("cut.zip", "damaged"),
        ("other.zip", "no assets folder"),
        ("folder", "no assets folder"),
        ("bomb.zip", "inflates past the limit"),
    ] {
        sandbox.run(&format!("shot empty -o a.png --pack {pack}")).expect(2, &[pack, cause]);
    }
}

#[test]
fn the_flat_view_shows_texels_unchanged_and_the_right_way_up_on_every_side() {
    let sandbox = Sandbox::new();
    let texels = Picture { width: 2, height: 2, pixels: vec![PINK, TEAL, [250, 200, 30, 255], [40, 60, 220, 255]] };
    Pack::default().cube("stone", PINK).texture("stone", &texels).folder(&sandbox, "pack");
    sandbox.write("a.schem", schematic(&["stone"]));
    // From above north is up, and from below south is.
    for angle in ["0,0", "90,0", "180,0", "270,0", "0,90", "0,-90"] {
        sandbox
            .run(&format!("shot a.schem --pack pack --view flat --ortho --size 64x64 --angle {angle} -o a.png"))
            .ok();
        let picture = sandbox.picture("a.png");
        assert_eq!(
            [(24, 24), (40, 24), (24, 40), (40, 40)].map(|(x, y)| picture.get(x, y)),
            texels.pixels[..],
            "{angle}"
        );
    }
}

#[test]
fn a_suite_finds_its_packs_beside_itself() {
    let sandbox = Sandbox::new();
    Pack::default().cube("stone", PINK).folder(&sandbox, "suite/packs/a,b");
    sandbox.write("suite/packs/teal.zip", Pack::default().plain("stone", TEAL).zipped(""));
    sandbox.write("suite/a.schem", schematic(&["stone"]));
    let suite = r#"
        [defaults]
        world = "a.schem"
        view = "flat"
        size = "32x32"
        pack = "packs\a,b"
        [[shot]]
        name = "one"
        [[shot]]
        name = "two"
        pack = ["packs/a,b", "packs\teal.zip"]
    "#;
    sandbox.write("suite/suite.toml", suite);
    sandbox.run("check suite/suite.toml --bless").ok();
    assert_eq!(["one", "two"].map(|name| centre(&sandbox.picture(&format!("suite/golden/{name}.png")))), [PINK, TEAL]);
}
