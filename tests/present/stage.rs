//! A device with a surface on the scripted window, and ways to draw a frame.

use std::ops::Deref;

use crate::prelude::*;

/// The size that the scripted window starts with.
pub const SIZE: [u32; 2] = [64, 48];

/// With present fences, without them, and on Vulkan 1.0.
pub fn profiles() -> [Profile; 3] {
    [
        Profile::discrete().with_surfaces(true),
        Profile::discrete().with_surfaces(false),
        Profile::vulkan_1_0().with_surfaces(false),
    ]
}

pub fn headless_instance(machine: &Machine, validation: bool) -> Result<Instance> {
    let enabled_extensions = &["VK_EXT_headless_surface"];
    Instance::new(InstanceCreateInfo { validation, enabled_extensions, ..machine.info() })
}

/// The instance, unless the real driver lacks its extension. Then the error must say so.
pub fn instance_with(
    machine: &Machine,
    extension: &str,
    made: Result<Instance>,
) -> Option<Instance> {
    let offered = Instance::available_extensions(&machine.info().entry.unwrap()).unwrap();
    if offered.iter().any(|name| name == extension) {
        return Some(made.unwrap());
    }
    refused(made, &format!("the instance extension {extension}"));
    say(&format!("presenting through {extension}, which this driver lacks"));
    None
}

/// Images whose bytes are red, green, blue and alpha as they were drawn.
pub fn plain() -> SwapchainCreateInfo {
    SwapchainCreateInfo::new(SIZE)
        .formats(&[(Format::R8G8B8A8_UNORM, ColorSpace::SRGB_NONLINEAR_KHR)])
}

pub struct Stage {
    pub surface: Surface,
    gpu: Gpu,
}

impl Deref for Stage {
    type Target = Gpu;

    fn deref(&self) -> &Gpu {
        &self.gpu
    }
}

impl Stage {
    /// With both queues of the first family, and one of the second.
    pub fn new(profile: Profile, validation: bool) -> Self {
        let machine = Machine::simulated(profile);
        let instance = headless_instance(&machine, validation).unwrap();
        let surface = Surface::headless(&instance).unwrap();
        let physical = instance.select_physical_device(&DeviceNeeds::new().present(&surface));
        let info = DeviceCreateInfo {
            queue_create_infos: &[QueueCreateInfo::new(0, &[1.0; 2]), QueueCreateInfo::single(1)],
            enabled_extensions: &["VK_KHR_swapchain"],
            ..Default::default()
        };
        let device = physical.unwrap().create_device(info).unwrap();
        Self { surface, gpu: Gpu { queue: device.queue(), device, machine } }
    }

    /// One for each of the [`profiles`], one after the other.
    pub fn each() -> impl Iterator<Item = Self> {
        profiles().into_iter().map(|profile| Self::new(profile, has_validation()))
    }

    pub fn first() -> Self {
        Self::each().next().unwrap()
    }

    pub fn try_swapchain(&self, info: SwapchainCreateInfo) -> Result<Swapchain> {
        Swapchain::new(&self.queue, &self.surface, info)
    }

    #[track_caller]
    pub fn swapchain(&self) -> Swapchain {
        self.try_swapchain(plain()).unwrap()
    }

    /// Draws and presents frames. Returns how many were the first of new images.
    #[track_caller]
    pub fn show(&self, swapchain: &mut Swapchain, frames: usize) -> usize {
        let mut rebuilds = 0;
        for number in 0..frames {
            let frame = next(swapchain);
            rebuilds += usize::from(frame.is_rebuilt());
            paint(&self.queue, &frame, number as u8).unwrap();
            frame.present().unwrap();
        }
        rebuilds
    }

    /// The next frame reaches the screen.
    #[track_caller]
    pub fn assert_draws(&self, swapchain: &mut Swapchain) {
        let frame = next(swapchain);
        paint(&self.queue, &frame, 201).unwrap();
        frame.present().unwrap();
        assert_computed_eq!(self.sim().shown(), [201, 0, 0, 255]);
    }

    pub fn live(&self, kind: &str) -> usize {
        self.sim().live_objects().get(kind).copied().unwrap_or(0)
    }

    /// The size of each swapchain that the driver has made.
    pub fn created_sizes(&self) -> Vec<[u32; 2]> {
        self.sim().window().created.iter().map(|one| one.extent).collect()
    }
}

#[track_caller]
pub fn next(swapchain: &mut Swapchain) -> Frame<'_> {
    match swapchain.acquire_timeout(Duration::from_secs(60)).unwrap() {
        Acquired::Frame(frame) => frame,
        other => panic!("expected a frame, but got {other:?}"),
    }
}

/// What an acquire gives that has time for the GPU, as `Debug` prints it.
#[track_caller]
pub fn skipped(swapchain: &mut Swapchain) -> String {
    format!("{:?}", swapchain.acquire_timeout(Duration::from_secs(60)).unwrap())
}

pub fn red(level: u8) -> ClearValue {
    [f32::from(level) / 255.0, 0.0, 0.0, 1.0].into()
}

/// Clears the image with dynamic rendering, and leaves it ready to present.
pub fn record_paint(
    rec: &mut CommandBufferRecording<'_>,
    image: &Image,
    view: &ImageView,
    level: u8,
) {
    rec.transition(image, Subresources::ALL, ImageLayout::COLOR_ATTACHMENT_OPTIMAL);
    rec.begin_rendering(RenderingInfo::new(&[RenderingAttachment::new(view).clear(red(level))]));
    rec.end_rendering();
    rec.transition(image, Subresources::ALL, ImageLayout::PRESENT_SRC_KHR);
}

pub fn submit(queue: &Queue, record: impl FnOnce(&mut CommandBufferRecording<'_>)) -> Result<()> {
    queue.submit(&[&record_for(queue, record)?], None)
}

pub fn paint(queue: &Queue, frame: &Frame<'_>, level: u8) -> Result<()> {
    submit(queue, |rec| record_paint(rec, frame.image(), frame.view(), level))
}

pub fn submissions(sim: &Sim) -> usize {
    sim.calls("vkQueueSubmit") + sim.calls("vkQueueSubmit2")
}
