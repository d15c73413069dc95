//! The one table of the formats that a `WORLD` may be in. Dialogs, `--help`, folder checks and refusals all read it.

use std::path::Path;

use super::readers::{self, Reader};
use super::restore;
use crate::error::{Error, Result};
use crate::files::file::{self, starts_with};
use crate::minecraft::{self, GZIP_MAGIC, java};
use crate::save;
use crate::words::listed;

pub struct Format {
    pub name: &'static str,
    pub extensions: &'static [&'static str],
    /// Whether a file or a folder is of this format whatever its extension. The first to say so wins.
    recognises: fn(&Path) -> bool,
    pub reading: Reading,
}

pub enum Reading {
    /// It is read whole, and its edits go to a save of their own.
    Model(Reader),
    /// It is read as it is looked at, and its edits lie over it.
    World(Reader),
    Save(Reader),
    /// With what to tell the user.
    Refused(&'static str),
}

const fn refused(name: &'static str, extensions: &'static [&'static str], advice: &'static str) -> Format {
    Format { name, extensions, recognises: |_| false, reading: Reading::Refused(advice) }
}

pub const FORMATS: &[Format] = &[
    Format {
        name: "MagicaVoxel models",
        extensions: &["vox"],
        // A pipe cannot be looked into, as that would take bytes away from the reader.
        recognises: |path| starts_with(path, b"VOX ") || (path.exists() && !path.is_file() && !path.is_dir()),
        reading: Reading::Model(readers::vox),
    },
    Format {
        name: "saves",
        extensions: &["quadrel"],
        recognises: save::is_save,
        reading: Reading::Save(restore::read),
    },
    Format {
        name: "Minecraft worlds",
        extensions: &["mca", "dat", "mcworld", "mctemplate", "zip"],
        recognises: minecraft::is_world,
        reading: Reading::World(readers::minecraft_world),
    },
    Format {
        recognises: |path| file::name(path).to_lowercase().ends_with(".tar.gz"),
        ..refused("archives", &["tar", "tgz", "7z", "rar"], "it is an archive, and only zips open in place; unpack it")
    },
    Format {
        name: "schematics",
        extensions: &["schem", "schematic", "litematic", "nbt", "mcstructure"],
        recognises: |path| starts_with(path, &GZIP_MAGIC),
        reading: Reading::Model(readers::schematic),
    },
    refused("McRegion", &["mcr"], java::MCREGION),
    refused("Linear", &["linear"], java::LINEAR),
    refused("Qubicle", &["qb", "qbt", "qbcl"], "it is a Qubicle model; export it from there as .vox"),
    refused("Goxel", &["gox"], "it is a Goxel model; export it from there as .vox"),
    refused("SNBT", &["snbt"], "it is NBT written as text; save it as a binary .nbt or .schem"),
];

impl Format {
    /// By its contents, and failing that by its extension.
    pub fn of(path: &Path) -> Result<&'static Self> {
        let named = Self::named(path).filter(|_| !path.is_dir());
        let format = named.filter(|format| matches!(format.reading, Reading::Refused(_) | Reading::Save(_)));
        let format = format.or_else(|| FORMATS.iter().find(|format| (format.recognises)(path))).or(named);
        let cause = match format {
            Some(format) if format.opens() => return Ok(format),
            None if path.extension().is_none() && !path.exists() => {
                return Err(Error::bad_file(
                    path,
                    "no such file; the built-in worlds are terrain, empty and shape:NAME",
                ));
            }
            Some(Self { reading: Reading::Refused(advice), .. }) => advice,
            _ => "it is in no format that Quadrel knows",
        };
        file::open(path)?;
        Err(Error::bad_file(path, format!("{cause}. Quadrel opens {}", Self::all_in_words())))
    }

    /// By its extension alone.
    pub fn named(path: &Path) -> Option<&'static Self> {
        FORMATS.iter().find(|format| format.extensions.contains(&file::extension(path).as_str()))
    }

    pub fn opens(&self) -> bool {
        !matches!(self.reading, Reading::Refused(_))
    }

    /// Those of every format that opens.
    pub fn all_extensions() -> Vec<&'static str> {
        FORMATS.iter().filter(|format| format.opens()).flat_map(|format| format.extensions).copied().collect()
    }

    pub fn all_in_words() -> String {
        let in_words = |format: &Self| match format.reading {
            Reading::World(_) => format!("{} (a folder, .{})", format.name, format.extensions.join(", .")),
            _ => format!("{} (.{})", format.name, format.extensions.join(", .")),
        };
        listed(&FORMATS.iter().filter(|format| format.opens()).map(in_words).collect::<Vec<_>>())
    }
}
