//! The messages of the validation layer, in a run with `--validate`.

use std::sync::{Mutex, PoisonError};

use vulkane::safe::{DebugCallback, InstanceCreateInfo};

use crate::driver::Driver;

static MESSAGES: Mutex<Vec<String>> = Mutex::new(Vec::new());

fn note(message: String) {
    MESSAGES.lock().unwrap_or_else(PoisonError::into_inner).push(message);
}

/// Returns the messages since the last call.
pub fn take_messages() -> Vec<String> {
    std::mem::take(&mut MESSAGES.lock().unwrap_or_else(PoisonError::into_inner))
}

/// The instance of ash's and Vulkane's rows has the layer only in a run with `--validate`.
pub fn instance_info() -> InstanceCreateInfo<'static> {
    if Driver::current() != Some(Driver::Validated) {
        return InstanceCreateInfo::default();
    }
    let callback = DebugCallback::new(|message| {
        // The loader warns about other programs' drivers and layers.
        if message.id != "Loader Message" {
            note(format!("{}: {}", message.id, message.text));
        }
    });
    InstanceCreateInfo { validation: true, debug_callback: Some(callback), ..Default::default() }
}

/// The same for wgpu, which hands the layer's messages to `log`.
#[cfg(feature = "heavy-peers")]
pub fn wgpu_flags() -> wgpu::InstanceFlags {
    struct Errors;
    impl log::Log for Errors {
        fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
            metadata.level() == log::Level::Error
        }
        fn log(&self, record: &log::Record<'_>) {
            note(record.args().to_string());
        }
        fn flush(&self) {}
    }
    if Driver::current() != Some(Driver::Validated) {
        return wgpu::InstanceFlags::default();
    }
    if log::set_logger(&Errors).is_ok() {
        log::set_max_level(log::LevelFilter::Error);
    }
    wgpu::InstanceFlags::default() | wgpu::InstanceFlags::debugging()
}
