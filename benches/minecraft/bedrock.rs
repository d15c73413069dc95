//! Bedrock against Java, a large Bedrock world against a small one, and zips against their folders.

use std::fs;
use std::path::{Path, PathBuf};

use quadrel::files::Location;
use quadrel::minecraft::bedrock::Database;

use crate::support::bedrock_file;
use crate::support::leveldb_file::{Db, Write};
use crate::support::region_file::zipped;
use crate::worlds::{peak_memory, read};
use crate::{Outcome, median_times, shot};

/// As the game writes them: blocks of 160 KiB, in tables of about 2 MiB once compressed.
const BLOCK_BYTES: usize = 160 << 10;
const CHUNKS_IN_A_TABLE: usize = 500;

pub fn measure(bedrock: &Path, java: &Path, forget: &dyn Fn()) -> Outcome {
    let blocks = [read(bedrock)?.voxel_count(), read(java)?.voxel_count()];
    let times: [f64; 2] = median_times(21, |case| read([bedrock, java][case]).map(drop))?;
    let [ours, anvil] = [0, 1].map(|case| times[case] * 1e6 / blocks[case] as f64);
    println!(
        "reading to chunks, with nothing cached: {ours:.1} ns a block against Anvil's {anvil:.1}, ratio {:.2}",
        ours / anvil
    );

    let folder = tempfile::tempdir()?;
    let chunks = finished_chunks(bedrock)?;
    let (small, large) = (square_world(&chunks, 32, folder.path())?, square_world(&chunks, 317, folder.path())?);
    for world in [&small, &large] {
        let [first] = median_times(1, |_| shot(world, "256"))?;
        println!("a first shot at 256 in {}: {first:.0} ms", world.file_name().unwrap_or_default().display());
    }
    let [few, many] = median_times(5, |case| shot([&small, &large][case], "256"))?;
    println!(
        "a shot at 256, seen before: {many:.0} ms in 100,489 chunks against {few:.0} ms in 1,024, ratio {:.2}",
        many / few
    );

    for (edition, world) in [("Bedrock", small.as_path()), ("Java", java)] {
        let zip = folder.path().join(format!("{edition}.zip"));
        fs::write(&zip, zipped("world/", &files_of(world, "")?))?;
        let [plain, packed] = median_times(5, |case| {
            forget();
            shot([world, &zip][case], "256")
        })?;
        println!(
            "a shot of a {edition} zip, with nothing cached: {packed:.0} ms against {plain:.0} ms, ratio {:.2}",
            packed / plain
        );
    }

    forget();
    println!("memory at 2048 in 100,489 chunks, with nothing cached: at most {} MiB", peak_memory(&large)? >> 20);
    Ok(())
}

/// The records of each finished chunk of the overworld, by what follows the place in their keys.
fn finished_chunks(world: &Path) -> Outcome<Vec<Vec<Write>>> {
    let writes = Database::open(Location::on_disk(world.join("db")))?.find(&[], &|key| matches!(key.len(), 9 | 10))?;
    let entries: Vec<_> = writes.starting_with(&[]).filter(|entry| entry.value.is_some()).collect();
    let chunks = entries.chunk_by(|a, b| a.key[..8] == b.key[..8]);
    let finished = chunks.filter(|records| records.iter().any(|it| it.key[8] == 54 && it.value == Some(&[2, 0, 0, 0])));
    Ok(finished
        .map(|records| records.iter().map(|it| (it.key[8..].into(), it.value.map(Into::into))).collect())
        .collect())
}

/// A world of `side` × `side` copies of the chunks. A place has the same chunk in worlds of every size.
fn square_world(chunks: &[Vec<Write>], side: i32, folder: &Path) -> Outcome<PathBuf> {
    let mut places: Vec<[i32; 2]> =
        (0..side * side).map(|index| [index % side, index / side].map(|at| at - side / 2)).collect();
    places.sort_by_key(|place| place.map(i32::to_le_bytes));
    let records_at = |place: &[i32; 2]| {
        let (prefix, choice) =
            (place.map(i32::to_le_bytes).concat(), (place[0] * 17 + place[1]).rem_euclid(chunks.len() as i32));
        chunks[choice as usize].iter().map(move |(tag, value)| ([&prefix[..], tag].concat(), value.clone()))
    };
    let mut database = Db::default();
    database.block_bytes = BLOCK_BYTES;
    for (number, places) in (4..).zip(places.chunks(CHUNKS_IN_A_TABLE)) {
        database.table(number, &places.iter().flat_map(records_at).collect::<Vec<_>>(), &[]);
    }
    let world = folder.join(format!("{} chunks", side * side));
    fs::create_dir_all(world.join("db"))?;
    for (name, bytes) in bedrock_file::world(&database) {
        fs::write(world.join(name), bytes)?;
    }
    Ok(world)
}

fn files_of(folder: &Path, prefix: &str) -> Outcome<Vec<(String, Vec<u8>)>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let (path, name) = entry.map(|entry| (entry.path(), format!("{prefix}{}", entry.file_name().display())))?;
        if path.is_dir() {
            files.extend(files_of(&path, &format!("{name}/"))?);
        } else {
            files.push((name, fs::read(path)?));
        }
    }
    Ok(files)
}
