//! One dimension of a database as a source of columns. Bedrock has no regions, so its chunks are grouped as if it had.

use std::sync::{Arc, Mutex, PoisonError};

use glam::IVec2;

use super::chunk::{self, Setting};
use super::key::Key;
use super::leveldb::Database;
use super::listing::{Lister, Listing};
use super::sub_chunk::States;
use crate::minecraft::level::{ColumnSource, ListedRegion, VANILLA};
use crate::minecraft::player::{MAX_PLAYER_TAGS, MOST_PLAYERS, UNREAD_LISTS};
use crate::minecraft::{Cache, Column, IsEnough, OpenRegion, Player, nbt};

/// What all the dimensions of a world share.
pub struct Chunks {
    database: Database,
    lister: Mutex<Lister>,
    /// The last that was made.
    listing: Mutex<Arc<Listing>>,
    states: States,
    has_experiment: bool,
}

impl Chunks {
    pub fn new(database: Database, cache: Cache, has_experiment: bool) -> Result<Self, String> {
        let mut lister = Lister::new(cache);
        let listing = lister.list(&database)?.into();
        Ok(Self { database, lister: lister.into(), listing, states: States::default(), has_experiment })
    }

    pub fn listing(&self) -> Arc<Listing> {
        self.listing.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn take_warnings(&self) -> Vec<String> {
        self.database.take_warnings()
    }

    /// The owner, and then the guests. The game stores no names.
    pub fn players(&self) -> Vec<Player> {
        let read = |mut bytes: &[u8]| {
            let tags = nbt::parse_bedrock(&mut bytes, MAX_PLAYER_TAGS, UNREAD_LISTS).ok()?;
            Player::read(&tags, 0.0, |number| Some(VANILLA.get(usize::try_from(number.integer()?).ok()?)?[0].into()))
        };
        let under = |prefix: &[u8]| -> Vec<Player> {
            let writes = self.database.find(prefix, &|_| true).unwrap_or_default();
            writes.starting_with(&[]).filter_map(|entry| read(entry.value?)).take(MOST_PLAYERS).collect()
        };
        let guests =
            (1..).zip(under(b"player_server_")).map(|(number, it)| Player { name: Some(format!("{number}")), ..it });
        under(b"~local_player").into_iter().chain(guests).collect()
    }
}

pub struct BedrockDimension {
    pub chunks: Arc<Chunks>,
    pub number: u8,
}

impl ColumnSource for BedrockDimension {
    fn regions(&self) -> Vec<ListedRegion> {
        let Chunks { database, lister, listing, .. } = &*self.chunks;
        if let Ok(newer) = lister.lock().unwrap_or_else(PoisonError::into_inner).list(database) {
            *listing.lock().unwrap_or_else(PoisonError::into_inner) = newer;
        }
        let listing = self.chunks.listing();
        let path = database.folder().path();
        let squares = listing.squares[usize::from(self.number)].iter();
        squares.map(|(&at, square)| ListedRegion { at: at.into(), path: path.into(), version: square.digest }).collect()
    }

    fn open(&self, region: &ListedRegion) -> Result<Box<dyn OpenRegion + '_>, String> {
        Ok(Box::new(OpenSquare { dimension: self, listing: self.chunks.listing(), at: region.at }))
    }

    fn take_warnings(&self) -> Vec<String> {
        self.chunks.take_warnings()
    }
}

struct OpenSquare<'a> {
    dimension: &'a BedrockDimension,
    listing: Arc<Listing>,
    at: IVec2,
}

impl OpenSquare<'_> {
    fn listed(&self) -> &[IVec2] {
        let squares = &self.listing.squares[usize::from(self.dimension.number)];
        squares.get(&self.at.to_array()).map_or(&[], |square| &square.slots)
    }
}

impl OpenRegion for OpenSquare<'_> {
    fn slots(&self) -> Vec<IVec2> {
        self.listed().into()
    }

    fn top_of_column(&self, slot: IVec2, is_enough: IsEnough) -> Result<Option<Column>, String> {
        if self.listed().binary_search_by_key(&slot.to_array(), IVec2::to_array).is_err() {
            return Ok(None);
        }
        let BedrockDimension { chunks, number } = self.dimension;
        let record_of = |key: &[u8]| Key::parse(key).filter(|key| key.dimension == *number).map(|key| key.record);
        let writes = chunks.database.find(&Key::prefix(self.at * 32 + slot), &|key| record_of(key).is_some())?;
        let records: Vec<_> =
            writes.starting_with(&[]).filter_map(|it| Some((record_of(it.key)?, it.value?))).collect();
        let setting =
            Setting { is_overworld: *number == 0, has_experiment: chunks.has_experiment, states: &chunks.states };
        chunk::read(&records, &setting, is_enough)
    }
}
