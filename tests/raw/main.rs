//! Tests of `vulkane::raw`, and of the simulated device that is written on it.

#[path = "../rig/mod.rs"]
mod rig;
use rig::sim;

mod chains;
mod dispatch;
mod enumeration;
mod fake;
mod gpu;
mod loader;
mod records;
mod simulator;
mod values;
