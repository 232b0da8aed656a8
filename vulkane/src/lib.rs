//! Vulkan for Rust: safe code cannot crash it, and it costs little more than raw calls.
//!
//! - [`safe`] is the layer to write programs in.
//! - [`raw`] is the whole Vulkan API under the specification's own names, generated from `vk.xml`.

pub mod raw;
pub mod safe;

pub use bytemuck;
#[cfg(feature = "glam")]
pub use glam;
#[cfg(feature = "half")]
pub use half;
#[cfg(feature = "naga")]
pub use naga;
pub use raw_window_handle;
pub use safe::Vertex;
#[cfg(feature = "shaderc")]
pub use shaderc;
#[cfg(feature = "shader-macro")]
pub use vulkane_derive::include_shader;

/// Makes doctests of the manual's Rust blocks. No other build reads these files, so the package
/// does without them.
///
/// A block that reads a file while it compiles needs `standalone_crate`. Otherwise the merged build
/// of all doctests fails without a word, and each is compiled alone.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($(#[$condition:meta])* $name:ident = $file:literal,)*) => {$(
            $(#[$condition])*
            #[doc = include_str!(concat!("../../", $file))]
            mod $name {}
        )*};
    }

    pages! {
        readme = "README.md",
        architecture = "docs/architecture.md",
        bindless = "docs/bindless.md",
        compute = "docs/compute.md",
        encoder = "docs/encoder.md",
        from_ash = "docs/from-ash.md",
        graphics = "docs/graphics.md",
        guide = "docs/guide.md",
        interop = "docs/interop.md",
        memory = "docs/memory.md",
        performance = "docs/performance.md",
        platforms = "docs/platforms.md",
        raw = "docs/raw.md",
        ray_tracing = "docs/ray-tracing.md",
        registry = "docs/registry.md",
        safety = "docs/safety.md",
        #[cfg(feature = "slang")]
        shaders = "docs/shaders.md",
        stability = "docs/stability.md",
        synchronisation = "docs/synchronisation.md",
        testing = "docs/testing.md",
        typed_shaders = "docs/typed-shaders.md",
        vertex = "docs/vertex.md",
        windows = "docs/windows.md",
    }
}
