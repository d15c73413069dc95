//! Bedrock's database: what it holds, and what damage and a running game do to reading it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use fastrand::Rng;
use quadrel::files::Location;
use quadrel::minecraft::bedrock::Database;
use quadrel::minecraft::{self, Cache};

use crate::support::bedrock_file::{Place, world};
use crate::support::leveldb_file::{self, Db, Write};
use crate::support::*;

fn one_block(x: i32, state: &str) -> Vec<Write> {
    Place(x, 0, 0).chunk(&[([0, 0, 0], state)], &[])
}

/// Chunks 0 and 1 are in one table, 2 in another, and 3 and 4 in the log.
fn five_chunks() -> Db {
    let mut database = Db::default();
    database.block_bytes = 100;
    database.table(5, &[one_block(0, "stone"), one_block(1, "stone")].concat(), &[]);
    database.table(6, &one_block(2, "stone"), &[]).log(&one_block(3, "stone")).log(&one_block(4, "stone"));
    database
}

/// The x of each chunk that has blocks, and every warning.
fn survivors(world: &Path) -> Result<(BTreeSet<i32>, String), String> {
    let level = minecraft::open_with(world, Cache::new(None, 0)).map_err(|error| error.to_string())?;
    let source = &level.dimensions[0].columns;
    let region = source.open(&source.regions()[0]).unwrap();
    let has_blocks = |slot: &glam::IVec2| region.column(*slot).unwrap().is_some_and(|it| !it.sections.is_empty());
    let found = region.slots().into_iter().filter(has_blocks).map(|slot| slot.x).collect();
    Ok((found, [level.warnings, source.take_warnings()].concat().join("\n")))
}

#[test]
fn the_last_write_to_each_key_wins_wherever_it_is() {
    let mut random = Rng::with_seed(1);
    for round in 0..40 {
        let (mut database, mut expected) = (Db::default(), BTreeMap::new());
        (database.compression, database.block_bytes) = ([0, 1, 2, 4][round % 4], random.usize(1..400));
        // A table's number says nothing of its age.
        let mut numbers: Vec<usize> = (4..12).collect();
        random.shuffle(&mut numbers);
        for number in numbers {
            let write = |_| {
                let key: Vec<u8> = (0..random.usize(1..4)).map(|_| [0, 1, 128, 255][random.usize(..4)]).collect();
                let length = if random.u8(..30) == 0 { 70_000 } else { random.usize(..40) };
                (key, (random.u8(..4) > 0).then(|| vec![random.u8(..); length]))
            };
            let writes: Vec<Write> = (0..30).map(write).collect();
            expected.extend(writes.clone());
            if random.bool() {
                database.table(number, &writes, &[])
            } else {
                database.log(&writes)
            };
        }
        let sandbox = Sandbox::new();
        let read = Database::open(Location::on_disk(sandbox.write_all("w", &database.files()).join("db"))).unwrap();
        for prefix in expected.keys().map(Vec::as_slice).chain([&[][..], &[7]]) {
            let writes = read.find(prefix, &|_| true).unwrap();
            let found = writes.starting_with(&[]).map(|entry| (entry.key, entry.value));
            let wanted = expected.iter().filter(|(key, _)| key.starts_with(prefix));
            assert!(found.eq(wanted.map(|(key, value)| (&key[..], value.as_deref()))), "round {round}, {prefix:?}");
        }
        assert_eq!(read.take_warnings(), [""; 0]);
    }
}

#[test]
fn files_that_the_manifest_has_given_up_are_ignored_and_padding_is_no_damage() {
    let sandbox = Sandbox::new();
    let mut database = five_chunks();
    sandbox.write_all("w", &world(&database));
    let deletions: Vec<Write> = one_block(3, "stone").into_iter().map(|(key, _)| (key, None)).collect();
    database.table(7, &one_block(7, "stone"), &[5]).log(&deletions);
    let mut files = world(&database);
    for (_, bytes) in files.iter_mut().filter(|(name, _)| name.ends_with(".log") || name.contains("MANIFEST")) {
        bytes.resize(1 << 20, 0);
    }
    sandbox.write("w/db/000001.log", &Db::default().log(&one_block(9, "stone")).files()[0].1);
    assert_eq!(survivors(&sandbox.write_all("w", &files)), Ok(([2, 4, 7].into(), String::new())));
}

#[test]
fn every_truncation_and_every_flipped_byte_costs_only_that_files_chunks_and_is_named() {
    let sandbox = Sandbox::new();
    let files = world(&five_chunks());
    let folder = sandbox.write_all("w", &files);
    let all: BTreeSet<i32> = (0..5).collect();
    for (name, whole) in files.iter().filter(|(name, _)| name.starts_with("db/")) {
        let (file, is_log) = (&name[3..], name.ends_with(".log") || name.contains("MANIFEST"));
        let safe: &[i32] = match file {
            "000005.ldb" => &[2, 3, 4],
            "000006.ldb" => &[0, 1, 3, 4],
            "000003.log" => &[0, 1, 2],
            _ => &[3, 4],
        };
        let is_index = safe == [3, 4];
        let cuts = (0..whole.len()).map(|length| (whole[..length].to_vec(), true));
        let flips = (0..whole.len()).map(|at| ([&whole[..at], &[!whole[at]], &whole[at + 1..]].concat(), false));
        let mut unnoticed = 0;
        for (bytes, is_cut) in cuts.chain(flips) {
            fs::write(folder.join(name), &bytes).unwrap();
            match survivors(&folder) {
                Ok((found, warnings)) => {
                    assert!(found.is_subset(&all) && safe.iter().all(|x| found.contains(x)), "{name}: {found:?}");
                    assert!(found == all || is_cut || !is_index || warnings.contains("cut short"), "{name}: {found:?}");
                    if found != all && !warnings.contains(file) {
                        assert!(is_cut && is_log, "{name} at {} bytes", bytes.len());
                        unnoticed += 1;
                    }
                }
                Err(error) => assert!(is_index && error.contains("db/"), "{name}: {error}"),
            }
        }
        // A log that ends just where a record does is a sound log of an earlier moment.
        assert!(unnoticed <= 2, "{name}: {unnoticed}");
        fs::write(folder.join(name), whole).unwrap();
    }
    fs::remove_file(folder.join("db/000005.ldb")).unwrap();
    sandbox.run("stats w --json").expect(0, &["000005.ldb: it is missing", "\"voxels\": 3"]);
}

#[test]
fn a_lost_manifest_costs_no_chunk_and_a_hole_in_a_log_is_named() {
    let sandbox = Sandbox::new();
    for name in ["CURRENT", "MANIFEST-000002"] {
        let folder = sandbox.write_all("w", &world(&five_chunks()));
        fs::remove_file(folder.join("db").join(name)).unwrap();
        sandbox.run("stats w --json").expect(0, &[&format!("{name}: it is missing"), "\"voxels\": 5"]);
    }
    sandbox.write_all("w", &world(&five_chunks()));
    sandbox.write("w/db/000003.log", [vec![0; 32_768], sandbox.read("w/db/000003.log")].concat());
    sandbox.run("stats w/db --json").expect(0, &["000003.log: it is damaged"]);
    fs::remove_dir_all(sandbox.path("w/db")).unwrap();
    sandbox.write("w/levelname.txt", "Home");
    sandbox.run("stats w").expect(2, &["its db folder"]);
}

#[test]
fn a_damaged_block_of_a_log_costs_no_later_one() {
    let sandbox = Sandbox::new();
    let mut database = Db::default();
    database.log(&one_block(0, "stone")).log(&[(b"map_1".into(), Some(vec![1; 40_000]))]).log(&one_block(1, "stone"));
    let mut files = world(&database);
    files[0].1[20] ^= 1;
    let (found, warnings) = survivors(&sandbox.write_all("w", &files)).unwrap();
    assert!(found == [1].into() && warnings.contains("000003.log: it is damaged"), "{found:?} {warnings}");
}

#[test]
fn reading_follows_compaction_and_writes_nothing() {
    let sandbox = Sandbox::new();
    let mut database = five_chunks();
    let folder = sandbox.write_all("w", &world(&database));
    let contents = || {
        let files = fs::read_dir(folder.join("db")).unwrap().chain(fs::read_dir(&folder).unwrap()).flatten();
        files.map(|file| (file.path(), file.metadata().unwrap().modified().unwrap())).collect::<BTreeSet<_>>()
    };
    let before = contents();
    sandbox.run("stats w").ok();
    let level = minecraft::open_with(&folder, Cache::new(None, 0)).unwrap();
    let source = &level.dimensions[0].columns;
    let listed = source.regions();
    let region = source.open(&listed[0]).unwrap();
    assert_eq!(contents(), before);

    database.table(9, &[one_block(0, "dirt"), one_block(1, "stone"), one_block(2, "stone")].concat(), &[5, 6]);
    sandbox.write_all("w", &database.files());
    for table in ["db/000005.ldb", "db/000006.ldb"] {
        fs::remove_file(folder.join(table)).unwrap();
    }
    let column = region.column(glam::IVec2::ZERO).unwrap().unwrap();
    assert_eq!(column.state_at(glam::IVec3::ZERO).unwrap().path(), "dirt");
    assert_ne!(source.regions(), listed);
    assert_eq!(source.take_warnings(), [""; 0]);
}

#[test]
fn a_world_that_is_compacted_all_the_while_is_read_whole() {
    let sandbox = Sandbox::new();
    let mut database = Db::default();
    let all: Vec<Write> = (0..5).flat_map(|x| one_block(x, "stone")).collect();
    let folder = sandbox.write_all("w", &world(database.table(4, &all, &[])));
    std::thread::scope(|scope| {
        let game = scope.spawn(|| {
            for number in 5..300 {
                let [table, _, manifest, _] = &database.table(number, &all, &[number - 1]).files()[..] else {
                    panic!()
                };
                fs::write(folder.join(&table.0), &table.1).unwrap();
                fs::rename(sandbox.write("next", &manifest.1), folder.join(&manifest.0)).unwrap();
                fs::remove_file(folder.join(format!("db/{:06}.ldb", number - 1))).unwrap();
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
        });
        loop {
            assert_eq!(survivors(&folder), Ok(((0..5).collect(), String::new())));
            if game.is_finished() {
                break;
            }
        }
    });
}

#[test]
fn encrypted_and_oversized_databases_are_refused_as_such() {
    let sandbox = Sandbox::new();
    let marketplace = [&[0, 0, 0, 0, 0xfc, 0xb9, 0xcf, 0x9b][..], &[7; 300]].concat();
    for (name, bytes, phrase) in [
        ("CURRENT", vec![0x80, 0x1d, 0x30, 0x01, 9, 9], "it is encrypted"),
        ("MANIFEST-000002", marketplace.clone(), "it is encrypted"),
        ("000005.ldb", marketplace, "it is encrypted"),
        ("MANIFEST-000002", vec![0x5a; 99], "damaged, or encrypted"),
        ("CURRENT", b"../../MANIFEST-000002\n".into(), "does not name a manifest"),
        ("MANIFEST-000002", leveldb_file::log(&[vec![2, 3, 8]]), "MANIFEST-000002"),
    ] {
        sandbox.write_all("w", &world(&five_chunks()));
        sandbox.write(&format!("w/db/{name}"), bytes);
        let output = sandbox.run("stats w");
        assert!(output.err.contains(phrase), "{name}: {}", output.err);
    }
    let folder = sandbox.write_all("w", &world(&five_chunks()));
    fs::File::options().write(true).open(folder.join("db/000003.log")).unwrap().set_len(3 << 30).unwrap();
    sandbox.run_capped("stats w").expect(2, &["limit of 256 MiB"]);

    let bomb = [Place(7, 0, 0).record(&[47, 0], vec![0; 65 << 20])];
    sandbox.write_all("w", &world(five_chunks().table(8, &bomb, &[])));
    sandbox.run_capped("stats w --json").expect(0, &["000008.ldb", "limit of 64 MiB", "\"voxels\": 5"]);
}
