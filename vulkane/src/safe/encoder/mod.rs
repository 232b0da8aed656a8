//! Recording with no barrier, layout or pool in sight.
//!
//! An encoder is a [`Recorder`](super::command::Recorder) whose tracker places the barriers. Its commands are those of
//! explicit recording, so each rule is checked, and each access declared, in one place.

mod bundle;
mod commands;
mod compute_pass;
mod render_pass;
mod transfers;

pub use bundle::{RenderBundle, RenderBundleEncoder};
pub use commands::CommandEncoder;
pub use compute_pass::ComputePassEncoder;
pub use render_pass::RenderPassEncoder;
