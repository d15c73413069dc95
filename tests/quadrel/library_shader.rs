//! The WGSL in `docs/library.md`, drawn as an engine would draw it and compared with the app's picture.

use clap::ValueEnum;
use glam::{Mat4, UVec2, Vec3};
use quadrel::files::Picture;
use quadrel::render::View;
use quadrel::world::{BlockPos, MaterialId, World};
use quadrel::{Algorithm, MergeBy, Mesh, Mesher, Triangles, Volume, Voxel};
use wgpu::util::DeviceExt;

use crate::support::*;

/// A row of it is a multiple of 256 bytes, as a copy from a texture needs.
const SIZE: UVec2 = UVec2::new(320, 180);
const SIDE: i32 = 40;
const EYE: [f32; 3] = [61.3, 52.7, 68.1];
const TARGET: [f32; 3] = [20.0; 3];

/// The rest of an engine's shader, around the documented function.
const ENGINE: &str = "
@group(0) @binding(1) var<uniform> clip_from_world: mat4x4f;
@group(0) @binding(2) var<storage, read> colours: array<u32>;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) place: vec2f,
    @location(1) @interpolate(flat) run: vec3u,
}

@vertex
fn vertex(@location(0) position: vec3f, @location(1) place: vec2f, @location(2) run: vec3u) -> Fragment {
    return Fragment(clip_from_world * vec4f(position, 1.0), place, run);
}

@fragment
fn flat(fragment: Fragment) -> @location(0) vec4f {
    return unpack4x8unorm(colours[shown(fragment.place, fragment.run).material]);
}

@fragment
fn ao(fragment: Fragment) -> @location(0) vec4f {
    return vec4f(vec3f(shown(fragment.place, fragment.run).ao), 1.0);
}";

#[test]
fn the_shader_in_the_documentation_draws_what_the_app_does() {
    let cells = region([0; 3], [SIDE; 3]);
    let world = random_world(14, cells);
    let voxels: Vec<MaterialId> = cells.points().map(|at| world.block(BlockPos(at))).collect();
    let rule = |id: &MaterialId| match id.index() as u16 {
        0 => Voxel::Empty,
        index if id.is_opaque() => Voxel::Opaque(index),
        index => Voxel::Translucent(index),
    };
    let mut engine = engine(world.clone());
    aim(&mut engine.editor, EYE.map(f64::from), TARGET.map(f64::from));
    let (instance, mut triangles) = (wgpu::Instance::default(), Triangles::plain().with_atlas());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();

    for view in [View::Flat, View::Ao] {
        plain_view(&mut engine, view);
        let expected = snap(&mut engine);
        let shades: std::collections::HashSet<_> = expected.pixels.iter().collect();
        assert!(shades.len() > if view == View::Ao { 50 } else { 4 }, "the scene is too plain to tell anything");
        for key in [MergeBy::Ao, MergeBy::Material, MergeBy::Shape] {
            let (volume, mut mesh) = (Volume::new(&voxels, [SIDE as u32; 3]).unwrap(), Mesh::new());
            Mesher::new(Algorithm::Greedy, key).mesh(&volume, rule, &mut mesh).unwrap();
            triangles.fill(&mesh);
            assert_eq!(triangles.atlas.is_empty(), key == MergeBy::Ao);
            let drawn = draw(&device, &queue, &triangles, &world, view.to_possible_value().unwrap().get_name());
            // The app grows each quad by a small part of a pixel, which moves a few edges.
            let share = share_off(&drawn, &expected);
            assert!(share < 0.005, "{view:?} by {key:?}: {share}");
        }
    }
}

fn draw(device: &wgpu::Device, queue: &wgpu::Queue, triangles: &Triangles, world: &World, entry: &str) -> Picture {
    use wgpu::{BufferUsages as Usages, TextureFormat, TextureUsages};
    let buffer = |contents: &[u8], usage| {
        device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
    };
    let pipeline = pipeline(device, entry);
    let lens = glam::camera::rh::proj::directx::perspective(60_f32.to_radians(), 16.0 / 9.0, 1.0, 200.0);
    let clip_from_world: Mat4 = lens * glam::camera::rh::view::look_at_mat4(EYE.into(), TARGET.into(), Vec3::Y);
    let mut colours = vec![[255; 4]; 64];
    world.materials().iter().for_each(|(id, material)| colours[id.index()][..3].copy_from_slice(&material.colour));
    // A binding cannot be empty.
    let atlas = [&triangles.atlas[..], &[0]].concat();
    let mut bound = vec![buffer(bytemuck::cast_slice(&atlas), Usages::STORAGE)];
    bound.push(buffer(bytemuck::bytes_of(&clip_from_world), Usages::UNIFORM));
    bound.extend((entry == "flat").then(|| buffer(colours.as_flattened(), Usages::STORAGE)));
    let entries: Vec<_> = (0..)
        .zip(&bound)
        .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() })
        .collect();
    let layout = &pipeline.get_bind_group_layout(0);
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries });

    let size = wgpu::Extent3d { width: SIZE.x, height: SIZE.y, depth_or_array_layers: 1 };
    let [colour, depth] = [TextureFormat::Rgba8Unorm, TextureFormat::Depth32Float].map(|format| {
        let (usage, dimension) =
            (TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC, wgpu::TextureDimension::D2);
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size,
            mip_level_count: 1,
            sample_count: 1,
            dimension,
            format,
            usage,
            view_formats: &[],
        };
        device.create_texture(&descriptor).create_view(&Default::default())
    });
    let mut encoder = device.create_command_encoder(&Default::default());
    let background = wgpu::LoadOp::Clear(wgpu::Color { g: 0.0, ..wgpu::Color::WHITE });
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &colour,
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations { load: background, ..Default::default() },
        })],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &depth,
            depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), ..Default::default() }),
            stencil_ops: None,
        }),
        ..Default::default()
    });
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &bindings, &[]);
    let Triangles { positions, atlas_places, atlas_runs, .. } = triangles;
    let attributes =
        [bytemuck::cast_slice(positions), bytemuck::cast_slice(atlas_places), bytemuck::cast_slice(atlas_runs)];
    for (slot, bytes) in (0..).zip(attributes) {
        pass.set_vertex_buffer(slot, buffer(bytes, Usages::VERTEX).slice(..));
    }
    // These two views of the app's draw translucent blocks as solid.
    let indices = [&triangles.indices[..], &triangles.translucent_indices].concat();
    pass.set_index_buffer(buffer(bytemuck::cast_slice(&indices), Usages::INDEX).slice(..), wgpu::IndexFormat::Uint32);
    pass.draw_indexed(0..indices.len() as u32, 0, 0..1);
    drop(pass);

    let pixels = buffer(&vec![0; 4 * SIZE.element_product() as usize], Usages::COPY_DST | Usages::MAP_READ);
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIZE.x), ..Default::default() };
    encoder.copy_texture_to_buffer(
        colour.texture().as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer: &pixels, layout },
        size,
    );
    queue.submit([encoder.finish()]);
    pixels.map_async(wgpu::MapMode::Read, .., Result::unwrap);
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    Picture { width: SIZE.x, height: SIZE.y, pixels: pixels.get_mapped_range(..).unwrap().as_chunks().0.to_vec() }
}

fn pipeline(device: &wgpu::Device, entry: &str) -> wgpu::RenderPipeline {
    let documented =
        include_str!("../../docs/library.md").split("```wgsl").nth(1).unwrap().split("```").next().unwrap();
    let source = wgpu::ShaderSource::Wgsl([documented, ENGINE].concat().into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let attributes = wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x2, 2 => Uint32x3];
    let buffers = attributes.map(|attribute| [wgpu::VertexAttribute { offset: 0, ..attribute }]);
    let buffers = buffers.each_ref().map(|attributes| {
        Some(wgpu::VertexBufferLayout {
            array_stride: attributes[0].format.size(),
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes,
        })
    });
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &buffers,
        },
        primitive: wgpu::PrimitiveState { cull_mode: Some(wgpu::Face::Back), ..Default::default() },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: wgpu::TextureFormat::Depth32Float,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(entry),
            compilation_options: Default::default(),
            targets: &[Some(wgpu::TextureFormat::Rgba8Unorm.into())],
        }),
        multiview_mask: None,
        cache: None,
    })
}
