//! Finds an adapter and opens a device, asking for no optional feature that it lacks.

use std::sync::{Arc, Mutex, PoisonError};

use crate::error::{Error, Result};
use crate::panics;

const REMEDY: &str = "Install or update the graphics driver. On Debian or Ubuntu, `sudo apt install libvulkan1 \
    mesa-vulkan-drivers` works even with no GPU. WGPU_BACKEND=vulkan, gl, metal or dx12 chooses a back end.";

#[derive(Clone)]
pub struct Gpu {
    pub(crate) adapter: wgpu::Adapter,
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    /// The first error or loss of the device. wgpu would panic on one.
    fault: Arc<Mutex<Option<String>>>,
}

impl Gpu {
    /// A device that needs no display, on the back ends that `WGPU_BACKEND` allows.
    pub fn headless() -> Result<Self> {
        Self::headless_on(wgpu::Backends::from_env().unwrap_or(wgpu::Backends::all()))
    }

    pub fn headless_on(backends: wgpu::Backends) -> Result<Self> {
        // Starting GL costs time and can print warnings, so it is only the second try.
        let attempt = |backends| {
            Self::open(
                &instance(wgpu::InstanceDescriptor {
                    backends,
                    ..wgpu::InstanceDescriptor::new_without_display_handle_from_env()
                }),
                None,
            )
        };
        attempt(backends & wgpu::Backends::PRIMARY).or_else(|_| attempt(backends))
    }

    /// A device on wgpu's no-op back end, for measuring what a frame costs the CPU.
    pub fn that_draws_nothing() -> Result<Self> {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        descriptor.backends = wgpu::Backends::NOOP;
        descriptor.backend_options.noop.enable = true;
        Self::open(&instance(descriptor), None)
    }

    pub(crate) fn open(instance: &wgpu::Instance, surface: Option<&wgpu::Surface>) -> Result<Self> {
        let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let options =
            wgpu::RequestAdapterOptions { power_preference, compatible_surface: surface, ..Default::default() };
        let adapter = pollster::block_on(instance.request_adapter(&options)).map_err(|_| {
            let choice = std::env::var("WGPU_BACKEND").map(|name| format!(" for WGPU_BACKEND={name}"));
            Error::Machine(format!("no graphics adapter was found{}. {REMEDY}", choice.unwrap_or_default()))
        })?;
        let unusable = |cause: &dyn std::fmt::Display| {
            Error::Machine(format!("cannot use {}: {cause}. {REMEDY}", adapter.get_info().name))
        };
        if !adapter
            .get_downlevel_capabilities()
            .flags
            .contains(wgpu::DownlevelFlags::FRAGMENT_STORAGE | wgpu::DownlevelFlags::BASE_VERTEX)
        {
            return Err(unusable(&"it is older than OpenGL 4.3 and OpenGL ES 3.2"));
        }
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wgpu::Features::INDIRECT_FIRST_INSTANCE,
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) =
            pollster::block_on(adapter.request_device(&descriptor)).map_err(|cause| unusable(&cause))?;

        let fault = Arc::new(Mutex::new(None));
        let record = |fault: Arc<Mutex<Option<String>>>| {
            move |cause: String| {
                fault.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(cause);
            }
        };
        let (on_error, on_loss) = (record(fault.clone()), record(fault.clone()));
        device.on_uncaptured_error(Arc::new(move |error| on_error(error.to_string())));
        device.set_device_lost_callback(move |_, message| on_loss(format!("it was lost ({message})")));
        Ok(Self { adapter, device, queue, fault })
    }

    /// The adapter and its back end.
    pub fn name(&self) -> String {
        let info = self.adapter.get_info();
        format!("{} ({:?})", info.name, info.backend)
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    pub fn is_discrete(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::DiscreteGpu
    }

    pub fn has_multi_draw(&self) -> bool {
        self.device.features().contains(wgpu::Features::INDIRECT_FIRST_INSTANCE)
            && self.adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::INDIRECT_EXECUTION)
    }

    pub fn max_texture_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// Fails from the first error on, since what is drawn after one cannot be trusted.
    pub fn check(&self) -> Result<()> {
        let fault = self.fault.lock().unwrap_or_else(PoisonError::into_inner).clone();
        fault.map_or(Ok(()), |cause| Err(Error::Machine(format!("the graphics device failed: {cause}"))))
    }

    /// Waits for all submitted work.
    pub fn finish(&self) -> Result<()> {
        self.check()?;
        let waited = self.survive(|| self.device.poll(wgpu::PollType::wait_indefinitely()));
        self.check()?;
        waited
            .transpose()
            .map(drop)
            .map_err(|cause| Error::Machine(format!("the graphics device did not finish: {cause}")))
    }

    /// Makes a call that panics, in place of failing, when the device is lost under it. [`Self::check`] then fails.
    pub(crate) fn survive<T>(&self, call: impl FnOnce() -> T) -> Option<T> {
        let record = |cause: String| {
            let cause = cause.split_whitespace().collect::<Vec<_>>().join(" ");
            self.fault.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(cause);
        };
        panics::catch_quietly(call).map_err(record).ok()
    }

    /// Loses the device, as sleep or a driver reset can.
    pub fn destroy(&self) {
        self.device.destroy();
    }

    pub(crate) fn buffer(&self, label: &str, size: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size: size as u64,
            usage,
            mapped_at_creation: false,
        })
    }

    pub(crate) fn texture(
        &self,
        label: &str,
        size: wgpu::Extent3d,
        dimension: wgpu::TextureDimension,
        format: wgpu::TextureFormat,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size,
            mip_level_count: 1,
            sample_count: 1,
            dimension,
            format,
            usage,
            view_formats: &[],
        })
    }

    pub(crate) fn shader(&self, label: &str, source: &'static str) -> wgpu::ShaderModule {
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some(label),
            source: wgpu::ShaderSource::Wgsl(source.into()),
        })
    }

    /// Numbers the bindings in order.
    pub(crate) fn layout(&self, visibility: wgpu::ShaderStages, types: &[wgpu::BindingType]) -> wgpu::BindGroupLayout {
        let entries: Vec<_> = (0..)
            .zip(types)
            .map(|(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
            .collect();
        self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
    }

    pub(crate) fn pipeline_layout(&self, groups: &[Option<&wgpu::BindGroupLayout>]) -> wgpu::PipelineLayout {
        self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: groups,
            immediate_size: 0,
        })
    }

    /// Makes something large. `None` if the device has no room for it, which is then no fault.
    pub(crate) fn if_room<T>(&self, make: impl FnOnce() -> T) -> Option<T> {
        // Using what could not be made is a validation error, so that is caught as well.
        let scopes = [wgpu::ErrorFilter::OutOfMemory, wgpu::ErrorFilter::Validation]
            .map(|filter| self.device.push_error_scope(filter));
        let made = make();
        (scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).count() == 0).then_some(made)
    }

    /// Waits for all submitted work, and gives a small buffer's bytes.
    pub(crate) fn read_back(&self, source: &wgpu::Buffer) -> Result<Vec<u8>> {
        let copy = self.buffer("readback", source.size() as usize, wgpu::BufferUsages::MAP_READ);
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_buffer_to_buffer(source, 0, &copy, 0, None);
        self.queue.submit([encoder.finish()]);
        copy.map_async(wgpu::MapMode::Read, .., drop);
        self.finish()?;
        let bytes = copy
            .get_mapped_range(..)
            .map_err(|cause| Error::Machine(format!("cannot read from the graphics device: {cause}")))?;
        Ok(bytes.to_vec())
    }

    /// Binds resources in the order of their binding numbers.
    pub(crate) fn bind(&self, layout: &wgpu::BindGroupLayout, resources: &[wgpu::BindingResource]) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource: resource.clone() })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }
}

pub(crate) fn instance(mut descriptor: wgpu::InstanceDescriptor) -> wgpu::Instance {
    // Indirect draws are built on the CPU from ranges that the arena gave out. Checking them again
    // would cost a compute pass in every frame.
    descriptor.flags.remove(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL);
    wgpu::Instance::new(descriptor)
}

pub(crate) fn extent(size: glam::UVec2, layers: u32) -> wgpu::Extent3d {
    wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: layers }
}

pub(crate) fn texture_bytes(texture: &wgpu::Texture) -> u64 {
    let texels = u64::from(texture.width()) * u64::from(texture.height()) * u64::from(texture.depth_or_array_layers());
    texels * u64::from(texture.format().block_copy_size(None).unwrap_or(4))
}
