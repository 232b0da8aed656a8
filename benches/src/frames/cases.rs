//! The table of the frames, and the rows that each of them has.

use std::sync::Arc;

use vulkane::safe::{ApiVersion, DeviceFeatures, DeviceNeeds};

use super::content::{Content, Target};
use super::data::{DISPATCHES, PASSES, PLAIN_DRAWS, SceneSize};
use super::kernels::{self, Descriptors, Kernels};
use super::ours::{Encoded, EncodedAhead, Explicit};
use super::passes::{self, Passes};
use super::plain::{self, Plain};
use super::raw::Raw;
use super::scene::{self, Scene};
use super::submits::Fill;
use super::threads::TwoThreads;
use super::{FRAMES_BEFORE, Frames};
use crate::Result;
use crate::gpu::Gpu;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Library {
    Ash,
    Encoder,
    Explicit,
    Wgpu,
}

impl Library {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ash => "ash",
            Self::Encoder => "vulkane encoder",
            Self::Explicit => "vulkane explicit",
            Self::Wgpu => "wgpu",
        }
    }
}

/// What a frame holds.
#[derive(Debug, Clone, Copy)]
pub enum Shape {
    Plain,
    Scene(SceneSize),
    Passes,
    Kernels(Descriptors),
    Submits,
}

/// A frame of the workload. Its `target` is the most that the encoder may cost on RADV, over ash.
pub struct Headline {
    pub name: &'static str,
    /// What a figure is the time of.
    pub unit: &'static str,
    pub target: f64,
    shape: Shape,
}

pub const HEADLINES: [Headline; 7] = {
    let scene = Shape::Scene(SceneSize { draws: 10_000, materials: 500 });
    let materials = Shape::Scene(SceneSize { draws: 2000, materials: 1000 });
    let [kernels, pushed] =
        [Shape::Kernels(Descriptors::InNewSets), Shape::Kernels(Descriptors::Pushed)];
    [
        Headline { name: "plain", unit: "draw", target: 1.2, shape: Shape::Plain },
        Headline { name: "scene", unit: "draw", target: 1.3, shape: scene },
        Headline { name: "materials", unit: "draw", target: 1.6, shape: materials },
        Headline { name: "passes", unit: "pass", target: 1.5, shape: Shape::Passes },
        Headline { name: "kernels", unit: "dispatch", target: 2.5, shape: kernels },
        Headline { name: "pushed kernels", unit: "dispatch", target: 1.75, shape: pushed },
        Headline { name: "submits", unit: "submission", target: 2.0, shape: Shape::Submits },
    ]
};

/// The most that a variant of a scene may cost per draw, over the scene itself through the encoder.
pub const VARIANT_TARGET: f64 = 1.3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Pacing {
    OneByOne,
    InFlight,
    TwoThreads,
}

/// A frame of the workload, or a variant of one.
pub struct Case {
    pub name: String,
    pub libraries: Vec<Library>,
    pub shape: Shape,
    pacing: Pacing,
}

impl Headline {
    /// The frame itself, and then its variants.
    pub fn cases(&self) -> Vec<Case> {
        let case = |suffix: &str, shape, pacing| {
            let mut libraries = vec![Library::Ash, Library::Encoder];
            if suffix.is_empty() && matches!(shape, Shape::Scene(_)) {
                libraries.push(Library::Explicit);
            }
            // wgpu has neither pushed descriptors nor a safe way to wait for a semaphore.
            let is_pushed = matches!(shape, Shape::Kernels(Descriptors::Pushed));
            if cfg!(feature = "heavy-peers") && !is_pushed && pacing != Pacing::InFlight {
                libraries.push(Library::Wgpu);
            }
            Case { name: format!("{}{suffix}", self.name), libraries, shape, pacing }
        };
        let mut cases = vec![case("", self.shape, Pacing::OneByOne)];
        if let Shape::Scene(SceneSize { draws, materials }) = self.shape {
            let larger = |draws| Shape::Scene(SceneSize { draws, materials: 10 * materials });
            cases.extend([
                case(" in flight", self.shape, Pacing::InFlight),
                case(" of ten times the materials", larger(draws), Pacing::OneByOne),
                case(" of ten times the materials and draws", larger(10 * draws), Pacing::OneByOne),
                case(" in two threads", self.shape, Pacing::TwoThreads),
            ]);
        }
        cases
    }
}

/// One library's frames of one case.
pub struct Row {
    pub case: String,
    pub library: Library,
    pub frames: Box<dyn Frames>,
    /// The draws, passes, dispatches or submissions of a frame.
    pub operations: usize,
}

impl Case {
    /// Each case has a device of its own, so that no other's objects are alive on it. A wait that is
    /// submitted before its signal also moves all later submissions of RADV to another thread.
    pub fn rows(&self) -> Result<Vec<Row>> {
        let mut ours: Option<Ours> = None;
        let mut row = |&library: &Library| {
            let frames = match (library, &mut ours) {
                #[cfg(feature = "heavy-peers")]
                (Library::Wgpu, _) => {
                    let assets = crate::peers::wgpu::frames::Assets::new(self.shape)?;
                    self.on_threads(|| assets.frames())?
                }
                (_, ours) => {
                    let ours = match ours {
                        Some(ours) => ours,
                        None => ours.insert(Ours::new(self.shape)?),
                    };
                    self.on_threads(|| ours.frames(library, self.pacing))?
                }
            };
            Ok(Row { case: self.name.clone(), library, frames, operations: self.operations() })
        };
        self.libraries.iter().map(&mut row).collect()
    }

    fn on_threads(&self, frames: impl Fn() -> Result<Box<dyn Frames>>) -> Result<Box<dyn Frames>> {
        match self.pacing {
            Pacing::TwoThreads => Ok(Box::new(TwoThreads::new(frames()?, frames()?))),
            _ => frames(),
        }
    }

    fn operations(&self) -> usize {
        match self.shape {
            Shape::Plain => PLAIN_DRAWS,
            Shape::Scene(size) => size.draws,
            Shape::Passes => PASSES,
            Shape::Kernels(_) => DISPATCHES,
            Shape::Submits => 1,
        }
    }
}

/// What ash's and Vulkane's rows of a case share.
struct Ours {
    assets: Assets,
    gpu: Arc<Gpu>,
}

enum Assets {
    Plain(Arc<plain::Assets>),
    Scene(Arc<scene::Assets>),
    Passes(Arc<passes::Assets>),
    Kernels(Arc<kernels::Assets>),
    Submits,
}

/// A device with all that ash's rows call.
pub fn gpu() -> Result<Gpu> {
    let features = DeviceFeatures::new()
        .with_dynamic_rendering()
        .with_push_descriptor()
        .with_synchronization2()
        .with_timeline_semaphore();
    let needs = DeviceNeeds::new().api_version(ApiVersion::V1_3).features(features);
    Gpu::with(needs.extension("VK_KHR_push_descriptor"))
}

impl Ours {
    fn new(shape: Shape) -> Result<Self> {
        let gpu = Arc::new(gpu()?);
        let assets = match shape {
            Shape::Plain => Assets::Plain(plain::Assets::new(&gpu)?.into()),
            Shape::Scene(size) => Assets::Scene(scene::Assets::new(&gpu, size)?.into()),
            Shape::Passes => Assets::Passes(passes::Assets::new(&gpu)?.into()),
            Shape::Kernels(kind) => Assets::Kernels(kernels::Assets::new(&gpu, kind)?.into()),
            Shape::Submits => Assets::Submits,
        };
        Ok(Self { assets, gpu })
    }

    fn frames(&self, library: Library, pacing: Pacing) -> Result<Box<dyn Frames>> {
        let (queue, is_ahead) = (self.gpu.device.queue(), pacing == Pacing::InFlight);
        Ok(match (library, &self.assets) {
            (Library::Ash, _) => {
                let frames_before = if is_ahead { FRAMES_BEFORE } else { 0 };
                Box::new(Raw::new(self.gpu.clone(), self.content()?, frames_before)?)
            }
            (Library::Encoder, _) => {
                let plain = Encoded { queue, content: self.content()? };
                if is_ahead { Box::new(EncodedAhead::new(plain)?) } else { Box::new(plain) }
            }
            (Library::Explicit, Assets::Scene(assets)) => {
                Box::new(Explicit::new(queue, self.scene(assets)?)?)
            }
            _ => return Err(format!("this frame has no row for {}", library.name()).into()),
        })
    }

    fn content(&self) -> Result<Box<dyn Content>> {
        let device = &self.gpu.device;
        Ok(match &self.assets {
            Assets::Plain(assets) => {
                Box::new(Plain { assets: assets.clone(), target: Target::new(device)? })
            }
            Assets::Scene(assets) => Box::new(self.scene(assets)?),
            Assets::Passes(assets) => Box::new(Passes::new(device, assets.clone())?),
            Assets::Kernels(assets) => Box::new(Kernels::new(&self.gpu, assets.clone())?),
            Assets::Submits => Box::new(Fill::new(device)?),
        })
    }

    fn scene(&self, assets: &Arc<scene::Assets>) -> Result<Scene> {
        Ok(Scene { assets: assets.clone(), target: Target::new(&self.gpu.device)? })
    }
}
