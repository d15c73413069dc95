//! The path tracer. It walks voxels in a compute shader, so it needs no ray-tracing hardware, and it shares
//! materials, the sky, bloom and the tone curve with the rasteriser. `shaders/trace/path.wgsl` is its heart.
//!
//! ```text
//! chunks ─► volume and lamps ─► sweep after sweep of paths ─► film ─► denoise ─► bloom and tone curve
//! ```

mod alias;
mod film;
mod lamps;
mod skylight;
mod upload;
mod volume;

use std::time::{Duration, Instant};

use bytemuck::{Pod, Zeroable};
use glam::{IVec3, UVec2, Vec3};
use wgpu::BindingResource::TextureView;
use wgpu::{BindingType, BufferUsages, ShaderStages, TextureViewDimension};

pub use volume::Volume;

use self::film::{Film, storage};
use self::skylight::Skylight;
use self::volume::{Contents, too_large};
use super::{Feature, Frame, Gpu, Lighting, Look, Sky, Surroundings};
use crate::error::{Error, Result};
use crate::files::Radiance;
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
    include_str!("../../../shaders/trace/skylight.wgsl"),
    include_str!("../../../shaders/trace/path.wgsl"),
);
/// A workgroup traces a tile.
const TILE_SIDE: u32 = 8;
/// The most workgroups that every device takes in a row.
const LONGEST_STRIDE: u32 = 65_535;
/// The first sweeps are short, to show something soon. Later ones waste less on paths that end unevenly.
const MOST_TURNS: u32 = 48;

/// With this many paths, a pixel's edges need no scouts.
const CLEAN_EDGES: u32 = 64;
/// The same where a lens or haze mixes many surfaces in a pixel.
const CLEAN_BLUR: u32 = 512;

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
    first_tile: u32,
    tile_bits: u32,
    samples: u32,
    turns: u32,
    scouted: u32,
    aperture: f32,
    sky_overhead: Vec3,
    focus: f32,
    haze: f32,
    padding: Vec3,
}

/// What to trace, besides the frame.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Exposure {
    /// Paths for each pixel.
    pub samples: u32,
    /// The glass, water or cloud that the eye is in, or air.
    pub medium: MaterialId,
    /// How far along the view things are sharp.
    pub focus: f64,
}

/// The shader's overridable constants.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Variant {
    contents: Contents,
    lighting: Lighting,
    has_lamps: bool,
    has_ground: bool,
    has_fog: bool,
    has_lens: bool,
    has_haze: bool,
    has_sky: bool,
}

/// A scene on the GPU, and one picture of it in the making.
pub struct Tracer {
    gpu: Gpu,
    module: wgpu::ShaderModule,
    layouts: [wgpu::BindGroupLayout; 3],
    pipeline: Option<(Variant, wgpu::ComputePipeline)>,
    contents: Contents,
    scene_group: wgpu::BindGroup,
    /// With no sky, a black one is bound.
    sky: Option<(Option<Sky>, wgpu::BindGroup)>,
    job: Job,
    job_buffer: wgpu::Buffer,
    progress_buffer: wgpu::Buffer,
    film: Option<(Film, wgpu::BindGroup)>,
    /// How many tiles the next dispatch takes. It follows the device's speed, and changes no pixel.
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
            gpu.layout(ShaderStages::COMPUTE, &[list; 2]),
        ];
        let job_buffer = gpu.buffer("job", size_of::<Job>(), BufferUsages::UNIFORM);
        let [grid, bricks, words, lamps] = gpu
            .if_room(|| upload::volume(gpu, volume))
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
            sky: None,
            contents: volume.contents,
            job,
            job_buffer,
            progress_buffer: gpu.buffer("progress", 8, BufferUsages::STORAGE | BufferUsages::COPY_SRC),
            film: None,
            stride: 0,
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
            has_lens: look.optics.aperture > 0.0,
            has_haze: look.optics.fog.is_some(),
            has_sky: look.optics.sky.is_some(),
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
        self.bind_sky(&look.optics.sky)?;
        let is_blurred = look.optics.aperture > 0.0 || look.optics.fog.is_some();
        let needs_scouts = exposure.samples < if is_blurred { CLEAN_BLUR } else { CLEAN_EDGES };
        self.job = Job {
            eye: (lens.eye - self.job.origin.as_dvec3()).as_vec3(),
            half_height: if lens.is_perspective() { 0.0 } else { lens.half_height() },
            floor_height: surroundings.bounds.map_or(0, |bounds| bounds.min.y - self.job.origin.y) as f32,
            eye_medium: if self.contents.media { exposure.medium.0.into() } else { 0 },
            size,
            first_tile: 0,
            tile_bits: size.map(|side| side.div_ceil(TILE_SIDE)).element_product().max(2).next_power_of_two().ilog2(),
            samples: exposure.samples,
            turns: 1,
            scouted: if look.has(Feature::Denoise) && needs_scouts { 4 * exposure.samples } else { 0 },
            aperture: look.optics.aperture as f32,
            focus: exposure.focus as f32,
            haze: look.optics.fog.map_or(0.0, |half| std::f64::consts::LN_2 / half) as f32,
            ..self.job
        };
        // A new picture may cost anything.
        self.stride = self.shortest_stride();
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

    fn bind_sky(&mut self, sky: &Option<Sky>) -> Result<()> {
        if self.sky.as_ref().is_some_and(|(bound, _)| bound == sky) {
            return Ok(());
        }
        let black = Radiance { size: UVec2::ONE, texels: vec![Vec3::ZERO] };
        let radiance = sky.as_ref().map_or(&black, |sky| &sky.radiance);
        let (gpu, light) = (&self.gpu, Skylight::of(radiance));
        let views = gpu
            .if_room(|| upload::sky(gpu, radiance, &light))
            .ok_or_else(|| Error::Machine(format!("{} has no room for the sky; choose a smaller one", gpu.name())))?;
        self.sky = Some((sky.clone(), gpu.bind(&self.layouts[2], &views.each_ref().map(TextureView))));
        self.job.sky_overhead = light.overhead;
        Ok(())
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
            ("LENS", variant.has_lens),
            ("HAZE", variant.has_haze),
            ("SKY", variant.has_sky),
        ];
        let constants = switches.map(|(name, is_on)| (name, f64::from(is_on)));
        let groups = [frame_layout, &self.layouts[0], &self.layouts[1], &self.layouts[2]].map(Some);
        self.gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some("trace"),
            layout: Some(&self.gpu.pipeline_layout(&groups)),
            module: &self.module,
            entry_point: Some("trace"),
            compilation_options: wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() },
            cache: None,
        })
    }

    /// Traces some more tiles, aiming to take about `time`, and waits for them. Windows resets a GPU that is busy
    /// for two seconds.
    pub(super) fn advance(&mut self, frame_group: &wgpu::BindGroup, time: Duration) -> Result<()> {
        let (Some((_, pipeline)), Some((_, film_group)), Some((_, sky_group)), ..1.0) =
            (&self.pipeline, &self.film, &self.sky, self.progress)
        else {
            return Ok(());
        };
        let (first, all, began) = (self.job.first_tile, 1 << self.job.tile_bits, Instant::now());
        let count = self.stride.min(all - first);
        self.gpu.queue.write_buffer(&self.job_buffer, 0, bytemuck::bytes_of(&self.job));

        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        if first == 0 {
            encoder.clear_buffer(&self.progress_buffer, 0, None);
        }
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        for (index, group) in (0..).zip([frame_group, &self.scene_group, film_group, sky_group]) {
            pass.set_bind_group(index, group, &[]);
        }
        pass.dispatch_workgroups(count, 1, 1);
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);
        self.gpu.finish()?;

        // It grows slowly, and only past a count that has been timed.
        let pace = (time.as_secs_f32() / began.elapsed().as_secs_f32()).min(1.5);
        if pace < 1.0 || count == self.stride {
            self.stride = ((count as f32 * pace).ceil() as u32).clamp(self.shortest_stride(), LONGEST_STRIDE);
        }
        self.job.first_tile = (first + count) % all;
        if self.job.first_tile == 0 {
            return self.end_sweep(time);
        }
        // A sweep can take many seconds, and is taken to gain as much for each turn as those before it.
        let (turns, share) = self.swept;
        let gain = (share * self.job.turns as f32 / turns.max(1) as f32).min(0.95 - share);
        self.progress = self.progress.max(share + gain * self.job.first_tile as f32 / all as f32);
        Ok(())
    }

    /// With fewer tiles most of the device would be idle, and a dispatch no shorter.
    fn shortest_stride(&self) -> u32 {
        if self.gpu.is_software() { 16 } else { 256 }
    }

    fn end_sweep(&mut self, time: Duration) -> Result<()> {
        let [unfinished, sixteenths]: [u32; 2] =
            bytemuck::pod_read_unaligned(&self.gpu.read_back(&self.progress_buffer)?);
        // The pixels that are left are the slow ones, so it is theirs that tells the time.
        let share = if unfinished == 0 { 1.0 } else { (sixteenths as f32 / 16.0 / unfinished as f32).min(0.99) };
        self.swept = (self.swept.0 + self.job.turns, share);
        self.progress = self.progress.max(share);
        self.sweeps += 1;
        // A window must not wait long for even the fewest tiles.
        let most = if time < Duration::from_millis(100) { MOST_TURNS / 12 } else { MOST_TURNS };
        let turns = (self.job.turns * 4).min(most);
        self.stride = (self.stride * self.job.turns / turns).max(self.shortest_stride());
        self.job.turns = turns;
        Ok(())
    }

    pub(super) fn develop(&self, encoder: &mut wgpu::CommandEncoder, denoises: bool, output: &wgpu::TextureView) {
        if let Some((film, _)) = &self.film {
            film.develop(&self.gpu, encoder, denoises, output);
        }
    }
}
