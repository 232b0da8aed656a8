//! What every test of the safe layer starts from: a device that is watched.
//!
//! Include it with `#[path = "../rig/mod.rs"] mod rig;`, and declare a [`Gpu`] or a [`Machine`]
//! before all that is made from it. Dropping it fails the test on any validation message, and on
//! any object that is still alive.

#![allow(dead_code, unused_imports, reason = "each test binary uses a part of the rig")]

mod results;
#[path = "../sim/mod.rs"]
pub mod sim;

use std::fmt::Debug;
use std::process::Command;
use std::sync::{Arc, LazyLock};

use parking_lot::Mutex;
pub(crate) use results::*;
pub use sim::{Profile, Sim};
use vulkane::raw::Entry;
use vulkane::safe::*;

pub const KIB: u64 = 1 << 10;
pub const MIB: u64 = 1 << 20;
pub const TRANSFERS: BufferUsage = BufferUsage::TRANSFER_SRC.union(BufferUsage::TRANSFER_DST);

/// It is never closed: drivers leave threads and thread-local destructors behind.
static LOADER: LazyLock<Entry> =
    LazyLock::new(|| Entry::load().unwrap_or_else(|error| panic!("{error}")));

/// Whether the validation layer is installed. `scripts/test` makes its absence a failure.
pub fn has_validation() -> bool {
    static IS_THERE: LazyLock<bool> = LazyLock::new(|| {
        let layers = Instance::available_layers(&LOADER).unwrap();
        let is_there = layers.iter().any(|name| name == "VK_LAYER_KHRONOS_validation");
        if !is_there {
            let is_required = std::env::var_os("VULKANE_REQUIRE_VALIDATION").is_some();
            assert!(!is_required, "the validation layer is missing");
            say("the validation layer is not installed, so no call is validated");
        }
        is_there
    });
    *IS_THERE
}

/// Whether the layer also looks for hazards, as `scripts/test` has it do.
pub fn has_hazard_validation() -> bool {
    let is_on = has_validation() && std::env::var_os("VK_LAYER_VALIDATE_SYNC").is_some();
    if !is_on {
        assert!(std::env::var_os("VULKANE_REQUIRE_VALIDATION").is_none(), "hazards go unseen");
        say("synchronization validation is off, so hazards go unseen");
    }
    is_on
}

/// Says that the test ends for want of this. On the driver that has everything, that is a failure.
#[track_caller]
pub fn driver_lacks(what: &str) {
    assert!(std::env::var_os("VULKANE_REQUIRE_FEATURES").is_none(), "the driver lacks {what}");
    say_of_this_test(&format!("the driver lacks {what}"));
}

/// The loader warns about other programs' drivers and layers. Mesa reports, under the place in its
/// source, that a valid call has found no support or no memory. The caller gets that as a result too.
fn is_no_fault(message: &DebugMessage) -> bool {
    let is_from_mesa = message.id.contains(".c:") || message.id.contains(".cc:");
    let results = ["VK_ERROR_FORMAT_NOT_SUPPORTED", "VK_ERROR_OUT_OF_"];
    message.id == "Loader Message"
        || is_from_mesa && results.iter().any(|result| message.text.contains(result))
}

/// A real or a simulated machine, and the messages of the instances that are made on it.
pub struct Machine {
    messages: Arc<Mutex<Vec<(String, String)>>>,
    sim: Option<Sim>,
    tolerated: &'static [&'static str],
}

impl Machine {
    pub fn real() -> Self {
        Self { messages: Arc::default(), sim: None, tolerated: &[] }
    }

    pub fn simulated(profile: Profile) -> Self {
        Self { messages: Arc::default(), sim: Some(Sim::new(profile)), tolerated: &[] }
    }

    /// Messages with these ids do not fail the test.
    pub fn tolerating(mut self, ids: &'static [&'static str]) -> Self {
        self.tolerated = ids;
        self
    }

    #[track_caller]
    pub fn sim(&self) -> &Sim {
        self.sim.as_ref().expect("the machine is not simulated")
    }

    /// For an instance whose messages fail the test.
    pub fn info(&self) -> InstanceCreateInfo<'static> {
        let (messages, tolerated) = (self.messages.clone(), self.tolerated);
        let callback = DebugCallback::new(move |message| {
            if !is_no_fault(message) && !tolerated.contains(&&*message.id) {
                messages.lock().push((message.id.clone(), message.text.clone()));
            }
        });
        InstanceCreateInfo {
            validation: has_validation(),
            debug_callback: Some(callback),
            entry: Some(self.sim.as_ref().map_or_else(|| LOADER.clone(), Sim::entry)),
            ..Default::default()
        }
    }

    pub fn instance(&self) -> Instance {
        Instance::new(self.info()).unwrap()
    }

    /// A device with a queue for graphics and compute, and these needs.
    #[track_caller]
    pub fn gpu(self, needs: DeviceNeeds) -> Gpu {
        let needs = needs.queue(QueueFlags::GRAPHICS | QueueFlags::COMPUTE);
        let device = self.instance().select_device(&needs).unwrap();
        Gpu { queue: device.queue(), device, machine: self }
    }

    /// With a second queue if there is one. `None` if the driver lacks a feature, which on the one that
    /// has them all fails the test.
    pub fn needing(self, features: DeviceFeatures) -> Option<Gpu> {
        let gpu = self
            .gpu(DeviceNeeds::new().optional_features(features).side_queue(QueueFlags::COMPUTE));
        let missing = features.difference(gpu.device.features());
        if !missing.is_empty() {
            driver_lacks(&format!("{missing:?}"));
        }
        missing.is_empty().then_some(gpu)
    }

    /// Fails now, and not only at the end, if there was a message.
    #[track_caller]
    pub fn assert_silent(&self, case: &str) {
        assert!(self.messages.lock().is_empty(), "{case} has validation messages");
    }

    /// The ids of the messages so far, which then no longer fail the test.
    pub fn take_messages(&self) -> Vec<String> {
        self.messages.lock().drain(..).map(|(id, _)| id).collect()
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        let messages = self.messages.lock();
        messages.iter().take(5).for_each(|(id, text)| eprintln!("{id}: {text}\n"));
        if !std::thread::panicking() {
            assert!(messages.is_empty(), "{} validation messages", messages.len());
            // Every object keeps its instance alive, and that its callback.
            assert_eq!(Arc::strong_count(&self.messages), 1, "an object has leaked");
        }
    }
}

/// A device and its main queue.
pub struct Gpu {
    pub queue: Queue,
    pub device: Device,
    pub machine: Machine,
}

impl Gpu {
    /// On the real driver.
    pub fn new() -> Self {
        Machine::real().gpu(DeviceNeeds::new())
    }

    /// On the real driver, with those of the features that it has.
    pub fn with(features: DeviceFeatures) -> Self {
        Machine::real().gpu(DeviceNeeds::new().optional_features(features))
    }

    /// With a queue in each of the profile's families.
    pub fn simulated(profile: Profile) -> Self {
        let needs =
            DeviceNeeds::new().side_queue(QueueFlags::COMPUTE).side_queue(QueueFlags::TRANSFER);
        Machine::simulated(profile).gpu(needs)
    }

    /// The real device, a discrete card, and one with Vulkan 1.0, one after the other.
    pub fn each() -> impl Iterator<Item = Self> {
        let mut old = Profile::vulkan_1_0();
        // The storage buffers of WGSL need it.
        old.only_extensions.get_or_insert_default().push("VK_KHR_storage_buffer_storage_class");
        [None, Some(Profile::discrete()), Some(old)]
            .into_iter()
            .map(|profile| profile.map_or_else(Self::new, Self::simulated))
    }

    #[track_caller]
    pub fn sim(&self) -> &Sim {
        self.machine.sim()
    }

    /// For transfers, and for `usage`.
    #[track_caller]
    pub fn buffer_for(&self, size: u64, usage: BufferUsage, memory: MemoryUsage) -> Buffer {
        let info = BufferCreateInfo { size, usage: usage | TRANSFERS };
        self.device.allocator().create_buffer(info, memory).unwrap()
    }

    /// For transfers.
    #[track_caller]
    pub fn buffer(&self, size: u64, memory: MemoryUsage) -> Buffer {
        self.buffer_for(size, TRANSFERS, memory)
    }

    #[track_caller]
    pub fn image(&self, info: ImageCreateInfo) -> Image {
        self.device.allocator().create_image(info, MemoryUsage::DeviceOnly).unwrap()
    }

    /// Records commands, and does not submit them.
    pub fn try_record(
        &self,
        record: impl FnOnce(&mut CommandBufferRecording<'_>),
    ) -> Result<CommandBuffer> {
        record_for(&self.queue, record)
    }

    #[track_caller]
    pub fn record(&self, record: impl FnOnce(&mut CommandBufferRecording<'_>)) -> CommandBuffer {
        self.try_record(record).unwrap()
    }

    /// Records commands, submits them and waits for them.
    #[track_caller]
    pub fn run(&self, record: impl FnOnce(&mut CommandBufferRecording<'_>)) {
        let commands = self.record(record);
        self.queue.submit_with(SubmitInfo::new(&[&commands])).unwrap().wait().unwrap();
    }

    /// The recording fails as [`refused`] wants it.
    #[track_caller]
    pub fn refuses(&self, words: &str, record: impl FnOnce(&mut CommandBufferRecording<'_>)) {
        refused(self.try_record(record), words);
    }

    #[track_caller]
    pub fn read<T: bytemuck::Pod>(&self, buffer: &Buffer) -> Vec<T> {
        self.queue.read_buffer(buffer, ..).unwrap()
    }
}

pub fn record_for(
    queue: &Queue,
    record: impl FnOnce(&mut CommandBufferRecording<'_>),
) -> Result<CommandBuffer> {
    let mut commands = CommandPool::new(queue.device(), queue.family())?.allocate_primary()?;
    let mut rec = commands.begin()?;
    record(&mut rec);
    rec.end()?;
    Ok(commands)
}

/// The call failed without the driver, and its message has `words`.
#[track_caller]
pub fn refused<T: Debug>(result: Result<T>, words: &str) -> Error {
    let error = match result {
        Ok(value) => panic!("expected an error with {words:?}, but got {value:?}"),
        Err(error) => error,
    };
    assert!(error.vk_result().is_none(), "the driver saw the call: {error}");
    assert!(error.to_string().contains(words), "expected {words:?} in: {error}");
    if let Error::Misuse(misuse) | Error::InUse(misuse) = &error {
        assert!(!misuse.call().is_empty(), "the call is not named in: {error}");
    }
    if let Some(vuid) = error.vuid() {
        assert!(is_a_vuid(vuid), "the specification has no {vuid}");
    }
    error
}

/// Looks in the `validusage.json` that `VULKANE_VALID_USAGE` names, as `scripts/test` has it.
pub fn is_a_vuid(vuid: &str) -> bool {
    static LIST: LazyLock<Option<String>> = LazyLock::new(|| {
        let Some(path) = std::env::var_os("VULKANE_VALID_USAGE") else {
            say("VULKANE_VALID_USAGE is not set, so the VUIDs in errors are not looked up");
            return None;
        };
        Some(std::fs::read_to_string(path).unwrap())
    });
    LIST.as_ref().is_none_or(|list| list.contains(&format!("\"{vuid}\"")))
}

/// Starts this test program again, through `VULKANE_RUNNER` if a script needs that to start it.
pub fn this_program() -> Command {
    let Some(runner) = std::env::var_os("VULKANE_RUNNER") else {
        return Command::new(std::env::current_exe().unwrap());
    };
    // Under a runner, `current_exe` is the dynamic linker.
    let mut command = Command::new(runner);
    command.arg(std::path::absolute(std::env::args_os().next().unwrap()).unwrap());
    command
}

/// Bytes that differ from those of another seed, and from themselves at any small shift.
pub fn noise(seed: u64, len: usize) -> Vec<u8> {
    let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1;
    let mut bytes = Vec::with_capacity(len + 8);
    while bytes.len() < len {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        bytes.extend_from_slice(&state.to_le_bytes());
    }
    bytes.truncate(len);
    bytes
}

impl Gpu {
    #[track_caller]
    pub fn wgsl(&self, source: &str) -> ShaderModule {
        let spirv =
            vulkane::safe::naga::compile_wgsl(source).unwrap_or_else(|error| panic!("{error}"));
        ShaderModule::from_spirv(&self.device, &spirv).unwrap()
    }

    /// For what WGSL cannot say. The version line is added.
    #[cfg(feature = "shaderc")]
    #[track_caller]
    pub fn glsl(&self, kind: vulkane::safe::shaderc::ShaderKind, source: &str) -> ShaderModule {
        let spirv = vulkane::safe::shaderc::compile_glsl(
            &format!("#version 450\n{source}"),
            kind,
            "test",
            "main",
        );
        ShaderModule::from_spirv(&self.device, &spirv.unwrap_or_else(|error| panic!("{error}")))
            .unwrap()
    }

    /// Runs workgroups along x, after all earlier work.
    #[track_caller]
    pub fn dispatch(&self, pipeline: &ComputePipeline, sets: &[&DescriptorSet], groups: u32) {
        self.run(|rec| {
            rec.barrier(MemoryBarrier::new());
            rec.bind_compute_pipeline(pipeline);
            (0..).zip(sets).for_each(|(index, set)| rec.bind_descriptor_set(index, set));
            rec.dispatch(groups, 1, 1);
        });
    }

    /// A storage buffer.
    #[track_caller]
    pub fn storage<T: bytemuck::Pod>(&self, data: &[T]) -> Buffer {
        self.queue.upload_buffer(data, BufferUsage::STORAGE_BUFFER | TRANSFERS).unwrap()
    }
}
