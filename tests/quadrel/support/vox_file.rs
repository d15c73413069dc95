//! Builds `.vox` files chunk by chunk, apart from Quadrel's own writer.

pub type Pairs<'a> = &'a [(&'a str, &'a str)];

#[derive(Clone, Default)]
pub struct VoxFile(Vec<u8>);

pub fn ints(values: &[i32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn dict(pairs: Pairs) -> Vec<u8> {
    let string = |text: &str| [ints(&[text.len() as i32]), text.into()].concat();
    [ints(&[pairs.len() as i32]), pairs.iter().flat_map(|(key, value)| [string(key), string(value)].concat()).collect()]
        .concat()
}

impl VoxFile {
    pub fn chunk(mut self, id: &str, parts: &[Vec<u8>]) -> Self {
        let content = parts.concat();
        self.0.extend([id.into(), ints(&[content.len() as i32, 0]), content].concat());
        self
    }

    pub fn model(self, size: [i32; 3], voxels: &[[u8; 4]]) -> Self {
        self.chunk("SIZE", &[ints(&size)]).chunk("XYZI", &[ints(&[voxels.len() as i32]), voxels.concat()])
    }

    /// A solid cube of one colour.
    pub fn cube(self, side: u8, colour: u8) -> Self {
        let voxels: Vec<_> =
            (0..side).flat_map(|x| (0..side).flat_map(move |y| (0..side).map(move |z| [x, y, z, colour]))).collect();
        self.model([side.into(); 3], &voxels)
    }

    pub fn transform(self, id: i32, attributes: Pairs, child: i32, layer: i32, frames: &[Pairs]) -> Self {
        self.chunk(
            "nTRN",
            &[
                ints(&[id]),
                dict(attributes),
                ints(&[child, -1, layer, frames.len() as i32]),
                frames.iter().flat_map(|frame| dict(frame)).collect(),
            ],
        )
    }

    pub fn moved(self, id: i32, child: i32, by: &str) -> Self {
        self.transform(id, &[], child, -1, &[&[("_t", by)]])
    }

    pub fn group(self, id: i32, children: &[i32]) -> Self {
        self.chunk("nGRP", &[ints(&[id, 0, children.len() as i32]), ints(children)])
    }

    pub fn shape(self, id: i32, model: i32) -> Self {
        self.chunk("nSHP", &[ints(&[id, 0, 1, model, 0])])
    }

    /// Each key is a frame and a model.
    pub fn keyed_shape(self, id: i32, keys: &[(u32, i32)]) -> Self {
        let entries =
            keys.iter().flat_map(|&(frame, model)| [ints(&[model]), dict(&[("_f", &frame.to_string())])].concat());
        self.chunk("nSHP", &[ints(&[id, 0, keys.len() as i32]), entries.collect()])
    }

    pub fn layer(self, id: i32, attributes: Pairs) -> Self {
        self.chunk("LAYR", &[ints(&[id]), dict(attributes), ints(&[-1])])
    }

    pub fn material(self, index: i32, properties: Pairs) -> Self {
        self.chunk("MATL", &[ints(&[index]), dict(properties)])
    }

    pub fn bytes_of_version(&self, version: i32) -> Vec<u8> {
        [b"VOX ".into(), ints(&[version]), b"MAIN".into(), ints(&[0, self.0.len() as i32]), self.0.clone()].concat()
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.bytes_of_version(200)
    }
}

/// Colours of the default palette.
pub const RED: u8 = 216;
pub const BLUE: u8 = 236;

pub fn cube(side: u8, colour: u8) -> Vec<u8> {
    VoxFile::default().cube(side, colour).bytes()
}
