//! Tests of surfaces and swapchains: on a scripted window, and on real ones, under validation.

#[path = "../rig/mod.rs"]
mod rig;

mod choices;
#[cfg(target_os = "linux")]
mod displays;
mod drawing;
mod failures;
mod lifetimes;
mod pacing;
mod rebuilding;
mod simulator;
mod stage;
#[cfg(target_os = "linux")]
mod x11;

/// What every test file uses.
mod prelude {
    pub use std::time::Duration;

    pub use vulkane::raw;
    pub use vulkane::safe::*;

    pub(crate) use crate::rig::*;
    pub use crate::stage::*;
}
