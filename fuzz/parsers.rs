//! One program for all of the targets, so that Quadrel is linked once. `QUADREL_FUZZ_TARGET` names the one to run.

#![no_main]

#[path = "../tests/quadrel/support"]
#[expect(dead_code, reason = "the tests use the rest")]
mod support {
    pub mod bedrock_file;
    pub mod fuzz_targets;
    pub mod leveldb_file;
    pub mod nbt_file;
    pub mod region_file;
}

use std::sync::LazyLock;

use support::fuzz_targets::{ALL, Target};

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let wanted = std::env::var("QUADREL_FUZZ_TARGET").unwrap_or_default();
    ALL.into_iter().find(|(name, _)| *name == wanted).expect("QUADREL_FUZZ_TARGET names a target").1
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    TARGET(input);
});
