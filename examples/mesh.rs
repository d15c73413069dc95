//! Meshes a hill beside a pond, digs into it, and makes triangles for an engine.

use quadrel::{Algorithm, Error, MergeBy, Mesh, Mesher, Triangles, Volume, Voxel};

const SIZE: [u32; 3] = [48, 20, 48];

#[derive(Clone, Copy)]
enum Block {
    Air,
    Grass,
    Rock,
    Water,
}

fn rule(block: &Block) -> Voxel {
    match block {
        Block::Air => Voxel::Empty,
        Block::Water => Voxel::Translucent(*block as u16),
        Block::Grass | Block::Rock => Voxel::Opaque(*block as u16),
    }
}

fn block_at(x: u32, y: u32, z: u32) -> Block {
    let height = 18_u32.saturating_sub((x.abs_diff(24).pow(2) + z.abs_diff(24).pow(2)) / 30);
    match y {
        _ if y < height => Block::Rock,
        _ if y == height => Block::Grass,
        ..4 => Block::Water,
        _ => Block::Air,
    }
}

fn main() -> Result<(), Error> {
    let [width, height, depth] = SIZE;
    let places = (0..depth).flat_map(|z| (0..height).flat_map(move |y| (0..width).map(move |x| (x, y, z))));
    let mut blocks: Vec<Block> = places.map(|(x, y, z)| block_at(x, y, z)).collect();

    let mut mesher = Mesher::new(Algorithm::Greedy, MergeBy::Ao);
    let mut mesh = Mesh::new();
    mesher.mesh(&Volume::new(&blocks, SIZE)?, rule, &mut mesh)?;
    println!("{} quads", mesh.quad_count());

    blocks[((24 * height + 18) * width + 24) as usize] = Block::Air;
    mesher.remesh(&Volume::new(&blocks, SIZE)?, rule, [24, 18, 24], [24, 18, 24], &mut mesh)?;
    println!("{} quads with a hole in the top", mesh.quad_count());

    let mut triangles = Triangles::new();
    triangles.fill(&mesh);
    let (opaque, translucent) = (triangles.indices.len() / 3, triangles.translucent_indices.len() / 3);
    println!("{} vertices, {opaque} opaque triangles and {translucent} translucent", triangles.positions.len());
    Ok(())
}
