//! Splits a `.vox` file into its chunks. Every length is checked against the bytes that are there, so no
//! count in the file decides how much memory is taken.

use std::collections::BTreeMap;

use glam::IVec3;
use rustc_hash::FxHashMap;

use super::keys::Keys;

const MAX_CHUNKS: usize = 4_000_000;
const PALETTE_COLOURS: usize = 256;

/// Voxels as stored: x, y, z and colour index, with z up.
pub struct VoxelGrid<'a> {
    pub size: IVec3,
    pub voxels: &'a [[u8; 4]],
}

/// A dictionary, left as the checked bytes of its pairs.
#[derive(Clone, Copy, Default)]
pub struct Dict<'a>(&'a [u8]);

impl<'a> Dict<'a> {
    pub fn pairs(self) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
        let mut reader = Reader(self.0);
        std::iter::from_fn(move || Some((reader.string()?, reader.string()?)))
    }

    pub fn get(self, key: &str) -> Option<&'a str> {
        let (_, value) = self.pairs().find(|(name, _)| *name == key.as_bytes())?;
        Some(str::from_utf8(value).ok()?.trim())
    }

    pub fn is_hidden(self) -> bool {
        self.get("_hidden") == Some("1")
    }

    pub fn name(self) -> Option<&'a [u8]> {
        self.pairs().find(|(key, value)| *key == b"_name" && !value.is_empty()).map(|(_, name)| name)
    }

    fn frame(self) -> i64 {
        self.get("_f").and_then(|frame| frame.parse().ok()).unwrap_or(0)
    }
}

pub struct Node<'a> {
    pub attributes: Dict<'a>,
    pub role: Role<'a>,
}

pub enum Role<'a> {
    Transform { child: i32, layer: i32, keys: Keys<Dict<'a>> },
    Group { children: Vec<i32> },
    Shape { models: Keys<i32> },
}

/// A `MATT` chunk.
pub struct OldMaterial {
    pub kind: i32,
    pub weight: f32,
    /// One for each of the low bits of its mask.
    pub values: [Option<f32>; 7],
}

#[derive(Default)]
pub struct Document<'a> {
    pub version: i32,
    pub models: Vec<VoxelGrid<'a>>,
    /// Entry `i` is colour index `i + 1`. It may stop short.
    pub palette: Option<&'a [[u8; 4]]>,
    pub nodes: FxHashMap<i32, Node<'a>>,
    pub layers: BTreeMap<i32, Dict<'a>>,
    pub materials: FxHashMap<i32, Dict<'a>>,
    pub old_materials: FxHashMap<i32, OldMaterial>,
    /// How many objects and layers have a name.
    pub names: usize,
    /// The id and content of each of `MAIN`'s children.
    pub chunks: Vec<(&'a [u8], &'a [u8])>,
    /// Whether some `XYZI` chunk counts its bytes, and not its voxels.
    counts_bytes: bool,
    /// A `SIZE` that waits for its `XYZI`.
    size: Option<IVec3>,
}

pub fn parse(bytes: &[u8]) -> Result<Document<'_>, String> {
    if !bytes.starts_with(b"VOX ") {
        return Err(describe_foreign(bytes));
    }
    let version = Reader(&bytes[4..]).int().ok_or("the file ends inside its header")?;
    let main = Header::at(bytes, 8)?;
    if main.id != "MAIN" {
        return Err(format!("the first chunk is {}, not MAIN", main.id));
    }
    let mut document = Document { version, ..Document::default() };
    // Some writers leave MAIN's length at zero. In a cut file, the chunk that is cut says the most.
    let end = if main.end == main.content.end { bytes.len() } else { main.end.min(bytes.len()) };
    let mut offset = main.content.end;
    let mut count = 0;
    while offset < end {
        count += 1;
        if count > MAX_CHUNKS {
            return Err(format!("the file has more than the limit of {MAX_CHUNKS} chunks"));
        }
        let chunk = Header::at(bytes, offset)?;
        chunk.check_fits(bytes)?;
        let read = document.read_chunk(&chunk.id, &mut Reader(&bytes[chunk.content.clone()]));
        read.unwrap_or(Err("is too short for what it says it holds".into()))
            .map_err(|cause| format!("{} chunk at byte {offset} {cause}", chunk.id))?;
        document.chunks.push((&bytes[offset..offset + 4], &bytes[chunk.content]));
        offset = chunk.end;
    }
    main.check_fits(bytes)?;
    if document.size.is_some() {
        return Err("the last SIZE chunk has no XYZI chunk after it".into());
    }
    Ok(document)
}

fn describe_foreign(bytes: &[u8]) -> String {
    let mut reader = Reader(bytes);
    let sides = [reader.int(), reader.int(), reader.int()];
    let volume = sides.iter().try_fold(1_usize, |volume, side| volume.checked_mul(usize::try_from((*side)?).ok()?));
    match bytes {
        [] => "the file is empty",
        _ if b"VOX ".starts_with(bytes) => "the file ends inside its header",
        _ if bytes.starts_with(b"version https://git-lfs") => {
            "this is a Git LFS pointer, not the model; run `git lfs pull`"
        }
        // Three sides, one byte for each voxel, and 256 colours.
        _ if volume.is_some() && volume == bytes.len().checked_sub(12 + 768) => {
            "this is a SLAB6 .vox file; Quadrel reads only MagicaVoxel's"
        }
        _ => "not a MagicaVoxel file: it does not start with \"VOX \"",
    }
    .into()
}

struct Header {
    id: String,
    start: usize,
    content: std::ops::Range<usize>,
    /// After the chunk's children.
    end: usize,
}

impl Header {
    fn at(bytes: &[u8], start: usize) -> Result<Self, String> {
        let mut reader = Reader(&bytes[start..]);
        let (Some(id), Some(content), Some(children)) = (reader.take(4), reader.int(), reader.int()) else {
            return Err(format!("the file ends inside the header of the chunk at byte {start}"));
        };
        let id = id.escape_ascii().to_string();
        let (Ok(content), Ok(children)) = (usize::try_from(content), usize::try_from(children)) else {
            return Err(format!("{id} chunk at byte {start} has a negative length"));
        };
        let content = start + 12..(start + 12).saturating_add(content);
        Ok(Self { id, start, end: content.end.saturating_add(children), content })
    }

    fn check_fits(&self, bytes: &[u8]) -> Result<(), String> {
        let Self { id, start, end, .. } = self;
        if *end > bytes.len() {
            return Err(format!(
                "{id} chunk at byte {start} needs {} bytes, but the file ends after {}",
                end - start,
                bytes.len() - start
            ));
        }
        Ok(())
    }
}

impl<'a> Document<'a> {
    /// At least 1. Without a graph, each model is a frame.
    pub fn frames(&self) -> u32 {
        let keyed = self.nodes.values().map(|node| match &node.role {
            Role::Transform { keys, .. } => keys.frames(),
            Role::Shape { models } => models.frames(),
            Role::Group { .. } => 1,
        });
        keyed.max().unwrap_or(self.models.len().max(1) as u32)
    }

    pub fn node(&self, id: i32) -> Result<&Node<'a>, String> {
        self.nodes.get(&id).ok_or_else(|| format!("the scene graph refers to node {id}, which is missing"))
    }

    /// The place in `models` of one that a node refers to.
    pub fn model_index(&self, node: i32, model: i32) -> Result<usize, String> {
        let index = usize::try_from(model).ok().filter(|&index| index < self.models.len());
        index.ok_or_else(|| format!("node {node} refers to model {model}, which is missing"))
    }

    /// Whether a node is hidden itself or by its layer.
    pub fn hides(&self, node: &Node) -> bool {
        let layer = match &node.role {
            Role::Transform { layer, .. } => self.layers.get(layer),
            _ => None,
        };
        node.attributes.is_hidden() || layer.is_some_and(|layer| layer.is_hidden())
    }

    /// Where the file departs from the format in a way that leaves its meaning clear.
    pub fn oddities(&self) -> Vec<String> {
        let mut oddities = Vec::new();
        if let Some(colours) = self.palette.map(<[_]>::len).filter(|&colours| colours < PALETTE_COLOURS) {
            oddities.push(format!(
                "the palette has only {colours} of its {PALETTE_COLOURS} colours; the default palette gives the rest"
            ));
        }
        if self.counts_bytes {
            oddities.push("a model's voxel count is given in bytes; every voxel in those bytes was read".into());
        }
        oddities
    }

    /// Returns `None` if the content runs out.
    fn read_chunk(&mut self, id: &str, content: &mut Reader<'a>) -> Option<Result<(), String>> {
        match id {
            "SIZE" => {
                let size = IVec3::new(content.int()?, content.int()?, content.int()?);
                if size.min_element() < 0 || size.max_element() > 2048 {
                    return Some(Err(format!("gives the impossible size {} × {} × {}", size.x, size.y, size.z)));
                }
                self.size = Some(size);
            }
            "XYZI" => {
                let Some(size) = self.size.take() else { return Some(Err("has no SIZE chunk before it".into())) };
                let count = content.count()?;
                let counts_bytes = count > 0 && count == content.0.len() && count.is_multiple_of(4);
                self.counts_bytes |= counts_bytes;
                let length = if counts_bytes { count } else { count.checked_mul(4)? };
                self.models.push(VoxelGrid { size, voxels: content.take(length)?.as_chunks().0 });
            }
            "RGBA" => self.palette = Some(content.0.as_chunks().0),
            "nTRN" | "nGRP" | "nSHP" => {
                let (node_id, attributes) = (content.int()?, content.dict()?);
                let role = content.role(id)?;
                self.names += usize::from(attributes.name().is_some());
                if self.nodes.insert(node_id, Node { attributes, role }).is_some() {
                    return Some(Err(format!("defines node {node_id} a second time")));
                }
            }
            "LAYR" => {
                let layer = content.int()?;
                let attributes = content.dict()?;
                // MagicaVoxel names each layer by its number until someone renames it.
                self.names += usize::from(attributes.name().is_some_and(|name| !name.iter().all(u8::is_ascii_digit)));
                // A layer that is defined twice is hidden if either says so.
                if self.layers.get(&layer).is_none_or(|earlier| !earlier.is_hidden()) {
                    self.layers.insert(layer, attributes);
                }
            }
            "MATL" => drop(self.materials.insert(content.int()?, content.dict()?)),
            "MATT" => {
                let (index, kind, weight) = (content.int()?, content.int()?, content.float()?);
                let mask = content.int().unwrap_or(0);
                let values = std::array::from_fn(|bit| if mask >> bit & 1 == 1 { content.float() } else { None });
                self.old_materials.insert(index, OldMaterial { kind, weight, values });
            }
            "TDCZ" => return Some(Err("holds Teardown's compressed voxels, which Quadrel does not read".into())),
            _ => {}
        }
        Some(Ok(()))
    }
}

/// Each read gives `None` if the bytes run out.
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.0.split_off(..length)
    }

    fn int(&mut self) -> Option<i32> {
        Some(i32::from_le_bytes(self.take(4)?.try_into().ok()?))
    }

    fn float(&mut self) -> Option<f32> {
        Some(f32::from_bits(self.int()?.cast_unsigned()))
    }

    fn count(&mut self) -> Option<usize> {
        usize::try_from(self.int()?).ok()
    }

    fn string(&mut self) -> Option<&'a [u8]> {
        let length = self.count()?;
        self.take(length)
    }

    fn dict(&mut self) -> Option<Dict<'a>> {
        let pairs = self.count()?;
        let start = self.0;
        for _ in 0..pairs {
            self.string()?;
            self.string()?;
        }
        Some(Dict(&start[..start.len() - self.0.len()]))
    }

    /// Reads a counted list of values, each with the dictionary that gives its frame.
    fn keys<T: Copy>(&mut self, read: impl Fn(&mut Self) -> Option<(T, Dict<'a>)>) -> Option<Keys<T>> {
        let mut keys = Keys::default();
        for _ in 0..self.count()? {
            let (value, dict) = read(self)?;
            keys.add(dict.frame(), value);
        }
        Some(keys)
    }

    fn role(&mut self, id: &str) -> Option<Role<'a>> {
        Some(match id {
            "nTRN" => {
                let (child, _reserved, layer) = (self.int()?, self.int()?, self.int()?);
                Role::Transform { child, layer, keys: self.keys(|reader| reader.dict().map(|dict| (dict, dict)))? }
            }
            "nGRP" => Role::Group { children: (0..self.count()?).map(|_| self.int()).collect::<Option<_>>()? },
            _ => Role::Shape { models: self.keys(|reader| Some((reader.int()?, reader.dict()?)))? },
        })
    }
}
