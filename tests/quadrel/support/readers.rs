//! Reads exported meshes back through other people's crates.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use glam::{DVec3, Vec2, Vec3};
use quadrel::files::Picture;
use quadrel::mesh::{Method, mesh_whole};
use quadrel::world::{BlockPos, World, linear_to_srgb, srgb_to_linear};

pub struct Triangle {
    pub points: [DVec3; 3],
    /// From the top left.
    pub coordinates: [Vec2; 3],
    pub texture: usize,
}

#[derive(Default)]
pub struct Mesh {
    pub triangles: Vec<Triangle>,
    /// Each is multiplied by its material's colour.
    pub textures: Vec<Picture>,
}

impl Mesh {
    pub fn read(path: &Path) -> Self {
        let mut mesh = Self::default();
        match path.extension().unwrap().to_str().unwrap() {
            "glb" => {
                let file = gltf::Gltf::from_slice(&std::fs::read(path).unwrap()).unwrap();
                let blob = file.blob.as_deref().unwrap();
                for primitive in file.meshes().flat_map(|mesh| mesh.primitives()) {
                    let reader = primitive.reader(|_| Some(blob));
                    let surface = primitive.material().pbr_metallic_roughness();
                    let mut picture = Picture::filled(1, 1, [255; 4]);
                    let mut coordinates = vec![[0.0; 2]; reader.read_positions().unwrap().len()];
                    if let Some(texture) = surface.base_color_texture().map(|used| used.texture()) {
                        assert_eq!(texture.sampler().mag_filter(), Some(gltf::texture::MagFilter::Nearest));
                        let gltf::image::Source::View { view, .. } = texture.source().source() else {
                            panic!("the image is not embedded")
                        };
                        picture = Picture::decode(&blob[view.offset()..][..view.length()]).unwrap();
                        coordinates = reader.read_tex_coords(0).unwrap().into_f32().collect();
                        let wraps = [texture.sampler().wrap_s(), texture.sampler().wrap_t()];
                        let is_within = coordinates.as_flattened().iter().all(|uv| (0.0..=1.0).contains(uv));
                        assert!(is_within || wraps == [gltf::texture::WrappingMode::Repeat; 2]);
                    }
                    let factor = surface.base_color_factor();
                    for channel in (0..3).filter(|&channel| factor[channel] != 1.0) {
                        for pixel in &mut picture.pixels {
                            pixel[channel] = linear_to_srgb(srgb_to_linear(pixel[channel]) * factor[channel]);
                        }
                    }
                    mesh.textures.push(picture);
                    mesh.add(
                        &reader.read_positions().unwrap().collect::<Vec<_>>(),
                        &coordinates,
                        &reader.read_indices().unwrap().into_u32().collect::<Vec<_>>(),
                    );
                }
            }
            "obj" => {
                let (models, materials) = tobj::load_obj(path, &tobj::GPU_LOAD_OPTIONS).unwrap();
                let materials = materials.unwrap();
                for tobj::Model { mesh: part, .. } in models {
                    let name = materials[part.material_id.unwrap()].diffuse_texture.as_ref().unwrap();
                    mesh.textures.push(Picture::read(&path.with_file_name(name)).unwrap());
                    let coordinates: Vec<_> = part.texcoords.chunks(2).map(|uv| [uv[0], 1.0 - uv[1]]).collect();
                    mesh.add(part.positions.as_chunks().0, &coordinates, &part.indices);
                }
            }
            _ => {
                let solid = stl_io::read_stl(&mut std::fs::File::open(path).unwrap()).unwrap();
                let points: Vec<[f32; 3]> = solid.vertices.iter().map(|&point| point.into()).collect();
                let indices: Vec<u32> =
                    solid.faces.iter().flat_map(|face| face.vertices.map(|index| index as u32)).collect();
                mesh.add(&points, &vec![[0.0; 2]; points.len()], &indices);
            }
        }
        mesh
    }

    fn add(&mut self, points: &[[f32; 3]], coordinates: &[[f32; 2]], indices: &[u32]) {
        self.triangles.extend(indices.as_chunks::<3>().0.iter().map(|corners| Triangle {
            points: corners.map(|index| Vec3::from(points[index as usize]).as_dvec3()),
            coordinates: corners.map(|index| coordinates[index as usize].into()),
            texture: self.textures.len().saturating_sub(1),
        }));
    }

    /// Right only for a closed surface that is wound outwards.
    pub fn volume(&self) -> f64 {
        self.triangles.iter().map(|Triangle { points: [a, b, c], .. }| a.dot(b.cross(*c))).sum::<f64>() / 6.0
    }

    pub fn bounds(&self) -> [DVec3; 2] {
        let points = self.triangles.iter().flat_map(|triangle| triangle.points);
        points.fold([DVec3::MAX, DVec3::MIN], |[low, high], point| [low.min(point), high.max(point)])
    }

    /// Every edge is met by one running the other way. An open edge or a T-junction breaks that.
    pub fn is_watertight(&self) -> bool {
        let mut balance: HashMap<_, i32> = HashMap::new();
        for Triangle { points, .. } in &self.triangles {
            for corner in 0..3 {
                let [from, to] = [corner, (corner + 1) % 3].map(|corner| points[corner].to_array().map(f64::to_bits));
                *balance.entry((from.min(to), from.max(to))).or_default() += if from < to { 1 } else { -1 };
            }
        }
        balance.values().all(|&count| count == 0)
    }

    /// Asserts what a slicer needs. Once equal vertices are welded, every edge has one triangle running each way
    /// along it, no triangle is flat, and the volume is right to 0.01%.
    #[track_caller]
    pub fn assert_printable(&self, volume: f64, name: &str) {
        let mut edges = HashSet::new();
        for &Triangle { points: [a, b, c], .. } in &self.triangles {
            assert!((b - a).cross(c - a) != DVec3::ZERO, "{name}: a flat triangle at {a}");
            for edge in [[a, b], [b, c], [c, a]] {
                let welded = edge.map(|point| (point + 0.0).to_array().map(f64::to_bits));
                assert!(edges.insert(welded), "{name}: more than two triangles share {edge:?}");
            }
        }
        assert!(edges.iter().all(|&[from, to]| edges.contains(&[to, from])), "{name}: an edge is open");
        assert!((self.volume() / volume - 1.0).abs() < 1e-4, "{name}: a volume of {}, not {volume}", self.volume());
    }

    /// The texel at a point, on a triangle that faces the way of `normal`. Textures repeat.
    pub fn colour_at(&self, point: DVec3, normal: DVec3) -> Option<[u8; 4]> {
        self.triangles.iter().find_map(|Triangle { points: [a, b, c], coordinates, texture }| {
            let cross = (b - a).cross(c - a);
            let is_in_plane = cross.angle_between(normal) < 0.01 && (point - a).dot(cross.normalize()).abs() < 1e-4;
            let weights = [(b, c), (c, a), (a, b)]
                .map(|(from, to)| ((from - point).cross(to - point).dot(cross) / cross.length_squared()) as f32);
            (is_in_plane && weights.iter().all(|&weight| weight >= -1e-6)).then(|| {
                let uv = (0..3).map(|corner| coordinates[corner] * weights[corner]).sum::<Vec2>().fract_gl();
                let picture = &self.textures[*texture];
                picture.get((uv.x * picture.width as f32) as u32, (uv.y * picture.height as f32) as u32)
            })
        })
    }

    /// The texel at the centre of each unit face, by the block behind it and its normal.
    pub fn face_colours(&self) -> HashMap<([i32; 3], [i32; 3]), [u8; 4]> {
        let mut colours = HashMap::new();
        for Triangle { points: [a, b, c], coordinates, texture } in &self.triangles {
            let cross = (b - a).cross(c - a);
            let normal = cross.normalize().round();
            let behind = [a.min(*b).min(*c) - normal.max(DVec3::ZERO), a.max(*b).max(*c) - normal.min(DVec3::ZERO)];
            for block in quadrel::world::Region::new(behind[0].as_ivec3(), behind[1].as_ivec3()).points() {
                let centre = block.as_dvec3() + 0.5 + normal / 2.0;
                let weights = [(b, c), (c, a), (a, b)]
                    .map(|(from, to)| ((from - centre).cross(to - centre).dot(normal) / cross.length()) as f32);
                if weights.iter().all(|&weight| weight >= -1e-6) {
                    let (uv, picture) = (
                        (0..3).map(|corner| coordinates[corner] * weights[corner]).sum::<Vec2>(),
                        &self.textures[*texture],
                    );
                    colours.insert(
                        (block.into(), normal.as_ivec3().into()),
                        picture.get((uv.x * picture.width as f32) as u32, (uv.y * picture.height as f32) as u32),
                    );
                }
            }
        }
        colours
    }

    /// Asserts that it has exactly the visible faces of a world whose bounds start at the origin.
    pub fn assert_colours_of(&self, world: &World) {
        let mut expected = HashMap::new();
        let mut add = |quad: quadrel::mesh::WorldQuad| {
            let material = &world.materials()[world.block(BlockPos(quad.blocks.min))];
            let [red, green, blue] = material.colour;
            expected.insert(
                (quad.blocks.min.into(), quad.face.normal().into()),
                [red, green, blue, (material.opacity * 255.0).round() as u8],
            );
        };
        mesh_whole(world, Method::QUICK, &mut add, &mut |_| ());
        let found = self.face_colours();
        expected.iter().for_each(|(face, colour)| assert_eq!(found.get(face), Some(colour), "at {face:?}"));
        assert_eq!(found.len(), expected.len());
    }
}
