//! All tests, in one binary so that it is linked once. `scripts/test` installs what they need.

mod animation;
mod anvil;
mod baked_quads;
mod bedrock;
mod blocks;
mod check;
mod cli;
mod clipboard;
mod corpus;
mod counts;
mod culling;
mod editing;
mod export;
mod export_objects;
mod export_shapes;
mod folder_check;
mod fuzzing;
mod help;
mod inside;
mod items;
mod keeping;
mod leveldb;
mod library;
mod library_shader;
mod light;
mod lighting;
#[cfg(target_os = "linux")]
mod machine;
mod maps;
mod meshing;
mod minecraft;
mod moving;
mod old_worlds;
mod packs;
mod pasting;
mod photography;
mod pictures;
mod placing;
mod resuming;
mod retouching;
mod saves;
mod schematics;
mod shapes;
mod streaming;
mod structure;
mod support;
mod terrain;
mod tolerance;
mod tools;
mod tracer;
mod vox;
#[cfg(target_os = "linux")]
mod window;
#[cfg(target_os = "linux")]
mod window_building;
#[cfg(target_os = "linux")]
mod window_files;
#[cfg(target_os = "linux")]
mod window_finding;
#[cfg(target_os = "linux")]
mod window_game;
#[cfg(target_os = "linux")]
mod window_idle;
mod zips;
