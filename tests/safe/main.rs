//! Tests of `vulkane::safe`, on a driver and on the simulated device, under validation.

#[path = "../rig/mod.rs"]
mod rig;

#[cfg(feature = "shaderc")]
mod addresses;
mod allocator;
mod barriers;
mod bindless;
mod cache;
mod canvas;
mod commands;
mod compute;
mod defragment;
mod descriptors;
mod devices;
mod draws;
mod encoder;
mod failures;
mod fixed_api;
#[cfg(feature = "shaderc")]
mod glsl;
mod images;
mod inside_passes;
mod instances;
mod interop;
mod lifetimes;
mod machines;
mod mapping;
#[cfg(vk_has = "VK_EXT_mesh_shader")]
mod meshes;
mod passes;
mod pipelines;
mod programs;
mod pushing;
mod queries;
#[cfg(feature = "shaderc")]
mod ray_pipelines;
mod rebinding;
mod structures;
mod sync;
mod tracking;
mod uploads;

/// What every test file uses.
mod prelude {
    pub use vulkane::raw;
    pub use vulkane::safe::*;

    pub(crate) use crate::rig::*;
}
