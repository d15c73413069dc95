//! The path tracer. It walks voxels in a compute shader, so it needs no ray-tracing hardware, and it shares
//! materials, the sky, bloom and the tone curve with the rasteriser. `shaders/trace/path.wgsl` is its heart.
//!
//! ```text
//! chunks ─► volume and lamps ─► sweep after sweep of paths ─► film ─► denoise ─► bloom and tone curve
//! ```

mod film;
mod lamps;
mod volume;

use std::time::{Duration, Instant};

use bytemuck::{Pod, Zeroable};
use glam::{IVec3, UVec2, Vec3};
use wgpu::BindingResource::TextureView;
use wgpu::{BindingType, BufferUsages, ShaderStages, TextureFormat, TextureViewDimension};

pub use volume::Volume;

use self::film::{Film, storage};
use self::volume::{Contents, too_large};
use super::device::gpu::extent;
use super::{Feature, Frame, Gpu, Lighting, Look, Surroundings};
use crate::error::{Error, Result};
use crate::world::{CHUNK_SIDE, MaterialId, Region};

const SHADER: &str = concat!(
    include_str!("../../../shaders/scene.wgsl"),
    include_str!("../../../shaders/paint.wgsl"),
    include_str!("../../../shaders/sky.wgsl"),
    include_str!("../../../shaders/trace/sequence.wgsl"),
    include_str!("../../../shaders/trace/walk.wgsl"),
    include_str!("../../../shaders/trace/surface.wgsl"),
    include_str!("../../../shaders/trace/scatter.wgsl"),
    include_str!("../../../shaders/trace/lights.wgsl"),
    include_str!("../../../shaders/trace/path.wgsl"),
);
/// Texels in a row of the textures that hold lists.
const ROW: usize = 4096;
const WORKGROUP_SIDE: u32 = 8;
/// The first sweeps are short, to show something soon. Later ones waste less on paths that end unevenly.
const MOST_TURNS: u32 = 48;

/// With this many paths, a pixel's edges need no scouts.
const CLEAN_EDGES: u32 = 64;

/// `Job` in `shaders/trace/path.wgsl`, which explains each field.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Job {
    eye: Vec3,
    half_height: f32,
    low: IVec3,
    floor_height: f32,
    high: IVec3,
    eye_medium: u32,
    last_page: IVec3,
    lamp_count: u32,
    origin: IVec3,
    lamp_scale: f32,
    lamp_centre: Vec3,
    lamp_falloff: f32,
    size: UVec2,
    rows: UVec2,
    samples: u32,
    turns: u32,
    scouted: u32,
    padding: u32,
}

/// What to trace, besides the frame.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Exposure {
    /// Paths for each pixel.
    pub samples: u32,
    /// The glass, water or cloud that the eye is in, or air.
    pub medium: MaterialId,
}

/// The shader's overridable constants.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Variant {
    contents: Contents,
    lighting: Lighting,
    has_lamps: bool,
    has_ground: bool,
    has_fog: bool,
}

/// A scene on the GPU, and one picture of it in the making.
pub struct Tracer {
    gpu: Gpu,
    module: wgpu::ShaderModule,
    layouts: [wgpu::BindGroupLayout; 2],
    pipeline: Option<(Variant, wgpu::ComputePipeline)>,
    contents: Contents,
    scene_group: wgpu::BindGroup,
    job: Job,
    job_buffer: wgpu::Buffer,
    progress_buffer: wgpu::Buffer,
    film: Option<(Film, wgpu::BindGroup)>,
    /// How many rows the next dispatch takes. It follows the device's speed, and changes no pixel.
    stride: u32,
    sweeps: u32,
    /// The turns of the finished sweeps, and the share of the picture that they made.
    swept: (u32, f32),
    progress: f32,
}

impl Tracer {
    pub(super) fn new(gpu: &Gpu, volume: &Volume) -> Result<Self> {
        if !gpu.adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS) {
            return Err(Error::Machine(format!("{} has no compute shaders, which tracing needs", gpu.name())));
        }
        let table = |view_dimension| BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Uint,
            view_dimension,
            multisampled: false,
        };
        let uniform = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let list = table(TextureViewDimension::D2);
        let layouts = [
            gpu.layout(ShaderStages::COMPUTE, &[uniform, table(TextureViewDimension::D3), list, list, list]),
            gpu.layout(ShaderStages::COMPUTE, &[storage(false); 6]),
        ];
        let job_buffer = gpu.buffer("job", size_of::<Job>(), BufferUsages::UNIFORM);
        let [grid, bricks, words, lamps] = gpu
            .if_room(|| upload(gpu, volume))
            .ok_or_else(|| too_large(format!("{} has no room for its voxels", gpu.name())))?;
        let resources = [
            job_buffer.as_entire_binding(),
            TextureView(&grid),
            TextureView(&bricks),
            TextureView(&words),
            TextureView(&lamps),
        ];

        let origin = volume.grid_bounds.min;
        let Region { min: low, max: high } = volume.bounds.grown(1).moved(-origin);
        let job = Job {
            low,
            high,
            last_page: volume.grid_bounds.size() / CHUNK_SIDE - 1,
            origin,
            lamp_count: volume.lamps.texels.len() as u32,
            lamp_scale: volume.lamps.scale,
            lamp_centre: volume.lamps.centre,
            lamp_falloff: volume.lamps.falloff,
            ..Job::zeroed()
        };
        Ok(Self {
            module: gpu.shader("trace", SHADER),
            scene_group: gpu.bind(&layouts[0], &resources),
            layouts,
            pipeline: None,
            contents: volume.contents,
            job,
            job_buffer,
            progress_buffer: gpu.buffer("progress", 8, BufferUsages::STORAGE | BufferUsages::COPY_SRC),
            film: None,
            stride: WORKGROUP_SIDE,
            sweeps: 0,
            swept: (0, 0.0),
            progress: 0.0,
            gpu: gpu.clone(),
        })
    }

    /// From 0 to 1, which it reaches when every pixel has its paths.
    pub fn progress(&self) -> f32 {
        self.progress
    }

    /// How many times every pixel has been worked on. Before the first, there is no picture.
    pub fn sweeps(&self) -> u32 {
        self.sweeps
    }

    /// Builds the program for a look, unless it is built. That can take seconds.
    pub(super) fn prepare(&mut self, look: &Look, surroundings: &Surroundings, frame_layout: &wgpu::BindGroupLayout) {
        let variant = Variant {
            contents: self.contents,
            lighting: look.lighting,
            has_lamps: self.job.lamp_count > 0 && look.has(Feature::LampSampling),
            has_ground: look.ground.is_some() && surroundings.bounds.is_some(),
            has_fog: surroundings.distance.is_some(),
        };
        if self.pipeline.as_ref().is_none_or(|(built, _)| *built != variant) {
            self.pipeline = Some((variant, self.build(variant, frame_layout)));
        }
    }

    /// Begins a new picture.
    pub(super) fn begin(
        &mut self,
        frame: &Frame,
        frame_layout: &wgpu::BindGroupLayout,
        size: UVec2,
        exposure: Exposure,
    ) -> Result<()> {
        let Frame { lens, look, surroundings, .. } = frame;
        self.prepare(look, surroundings, frame_layout);
        if self.film.as_ref().is_none_or(|(film, _)| film.size != size) {
            let film = Film::new(&self.gpu, size)?;
            let buffers: Vec<_> =
                film.sums.iter().chain([&self.progress_buffer]).map(wgpu::Buffer::as_entire_binding).collect();
            let group = self.gpu.bind(&self.layouts[1], &buffers);
            self.film = Some((film, group));
        }
        self.job = Job {
            eye: (lens.eye - self.job.origin.as_dvec3()).as_vec3(),
            half_height: if lens.is_perspective() { 0.0 } else { lens.half_height() },
            floor_height: surroundings.bounds.map_or(0, |bounds| bounds.min.y - self.job.origin.y) as f32,
            eye_medium: if self.contents.media { exposure.medium.0.into() } else { 0 },
            size,
            rows: UVec2::ZERO,
            samples: exposure.samples,
            turns: 1,
            scouted: if look.has(Feature::Denoise) && exposure.samples < CLEAN_EDGES {
                4 * exposure.samples
            } else {
                0
            },
            ..self.job
        };
        self.sweeps = 0;
        self.swept = (0, 0.0);
        self.progress = 0.0;
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        if let Some((film, _)) = &self.film {
            film.clear(&mut encoder);
        }
        self.gpu.queue.submit([encoder.finish()]);
        self.gpu.check()
    }

    fn build(&self, variant: Variant, frame_layout: &wgpu::BindGroupLayout) -> wgpu::ComputePipeline {
        let Contents { levels, media, block_models, grain, metal } = variant.contents;
        let switches = [
            ("LEVELS", levels),
            ("MEDIA", media),
            ("BLOCK_MODELS", block_models),
            ("GRAIN", grain),
            ("METAL", metal),
            ("SUN", variant.lighting.has_sun()),
            ("DAYLIGHT", variant.lighting == Lighting::Day),
            ("LAMPS", variant.has_lamps),
            ("GROUND", variant.has_ground),
            ("FOG", variant.has_fog),
        ];
        let constants = switches.map(|(name, is_on)| (name, f64::from(is_on)));
        let groups = [frame_layout, &self.layouts[0], &self.layouts[1]].map(Some);
        self.gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some("trace"),
            layout: Some(&self.gpu.pipeline_layout(&groups)),
            module: &self.module,
            entry_point: Some("trace"),
            compilation_options: wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() },
            cache: None,
        })
    }

    /// Traces some more rows, aiming to take about `time`, and waits for them. Windows resets a GPU that is busy
    /// for two seconds.
    pub(super) fn advance(&mut self, frame_group: &wgpu::BindGroup, time: Duration) -> Result<()> {
        let (Some((_, pipeline)), Some((_, film_group)), ..1.0) = (&self.pipeline, &self.film, self.progress) else {
            return Ok(());
        };
        let (size, began) = (self.job.size, Instant::now());
        let first = self.job.rows.y % size.y;
        self.job.rows = UVec2::new(first, size.y.min(first + self.stride));
        self.gpu.queue.write_buffer(&self.job_buffer, 0, bytemuck::bytes_of(&self.job));

        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        if first == 0 {
            encoder.clear_buffer(&self.progress_buffer, 0, None);
        }
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        for (index, group) in (0..).zip([frame_group, &self.scene_group, film_group]) {
            pass.set_bind_group(index, group, &[]);
        }
        pass.dispatch_workgroups(
            size.x.div_ceil(WORKGROUP_SIDE),
            (self.job.rows.y - first).div_ceil(WORKGROUP_SIDE),
            1,
        );
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);
        self.gpu.finish()?;

        // It grows slowly, since rows of sky say nothing of the rows below them.
        let pace = (time.as_secs_f32() / began.elapsed().as_secs_f32()).min(1.5);
        let rows = ((self.stride as f32 * pace) as u32).min(size.y);
        self.stride = rows.max(1).next_multiple_of(WORKGROUP_SIDE);
        if self.job.rows.y == size.y {
            return self.end_sweep(time);
        }
        // A sweep can take many seconds, and is taken to gain as much for each turn as those before it.
        let (turns, share) = self.swept;
        let gain = (share * self.job.turns as f32 / turns.max(1) as f32).min(0.95 - share);
        self.progress = self.progress.max(share + gain * self.job.rows.y as f32 / size.y as f32);
        Ok(())
    }

    fn end_sweep(&mut self, time: Duration) -> Result<()> {
        let [unfinished, sixteenths]: [u32; 2] =
            bytemuck::pod_read_unaligned(&self.gpu.read_back(&self.progress_buffer)?);
        // The pixels that are left are the slow ones, so it is theirs that tells the time.
        let share = if unfinished == 0 { 1.0 } else { (sixteenths as f32 / 16.0 / unfinished as f32).min(0.99) };
        self.swept = (self.swept.0 + self.job.turns, share);
        self.progress = self.progress.max(share);
        self.sweeps += 1;
        // A window must not wait long for even the fewest rows.
        let most = if time < Duration::from_millis(100) { MOST_TURNS / 12 } else { MOST_TURNS };
        let turns = (self.job.turns * 4).min(most);
        self.stride = (self.stride * self.job.turns / turns).max(1).next_multiple_of(WORKGROUP_SIDE);
        self.job.turns = turns;
        Ok(())
    }

    pub(super) fn develop(&self, encoder: &mut wgpu::CommandEncoder, denoises: bool, output: &wgpu::TextureView) {
        if let Some((film, _)) = &self.film {
            film.develop(&self.gpu, encoder, denoises, output);
        }
    }
}

/// Lists go in textures, which a software adapter reads faster than buffers, and which may be larger.
fn upload(gpu: &Gpu, volume: &Volume) -> [wgpu::TextureView; 4] {
    let filled = |size: wgpu::Extent3d, dimension, format: TextureFormat, bytes: &[u8]| {
        let texture = gpu.texture(
            "volume",
            size,
            dimension,
            format,
            wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        );
        let row = size.width * format.block_copy_size(None).unwrap_or(4);
        let mut padded = bytes.to_vec();
        padded.resize((row * size.height) as usize * size.depth_or_array_layers as usize, 0);
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row), rows_per_image: Some(size.height) };
        gpu.queue.write_texture(texture.as_image_copy(), &padded, layout, size);
        texture.create_view(&Default::default())
    };
    let list = |format, texels: usize, bytes: &[u8]| {
        filled(
            extent(UVec2::new(ROW as u32, texels.div_ceil(ROW).max(1) as u32), 1),
            wgpu::TextureDimension::D2,
            format,
            bytes,
        )
    };
    let pages = (volume.grid_bounds.size() / CHUNK_SIDE).as_uvec3();
    [
        filled(
            extent(pages.truncate(), pages.z),
            wgpu::TextureDimension::D3,
            TextureFormat::R32Uint,
            bytemuck::cast_slice(&volume.grid),
        ),
        list(TextureFormat::Rgba32Uint, volume.bricks.len(), bytemuck::cast_slice(&volume.bricks)),
        list(TextureFormat::R32Uint, volume.words.len(), bytemuck::cast_slice(&volume.words)),
        list(TextureFormat::Rgba32Uint, 2 * volume.lamps.texels.len(), bytemuck::cast_slice(&volume.lamps.texels)),
    ]
}
