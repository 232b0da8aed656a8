//! The one table of the commands that recordings, passes and bundles share.
//!
//! Each macro gives some methods to a type whose `recorder()` returns its [`Recorder`](super::Recorder). A method
//! calls the one of the same name there, so a command that is added here is added to all of them.

macro_rules! forward {
    ($($(#[$attribute:meta])* fn $method:ident $(as $target:ident)? ($($argument:ident: $type:ty),*);)*) => {$(
        $(#[$attribute])*
        #[inline(always)]
        pub fn $method(&mut self, $($argument: $type),*) {
            forward!(@call self [$($target)? $method] $($argument),*);
        }
    )*};
    (@call $to:ident [$method:ident $($_:ident)?] $($argument:ident),*) => {
        $to.recorder().$method($($argument),*)
    };
}

/// For all four.
macro_rules! binding_methods {
    () => {
        forward! {
            /// Binds a set to the number `index` of the pipeline that was bound last. See
            /// [`vkCmdBindDescriptorSets`](crate::raw::DeviceDispatch::vkCmdBindDescriptorSets).
            fn bind_descriptor_set(index: u32, set: &$crate::safe::DescriptorSet);

            /// As [`bind_descriptor_set`](Self::bind_descriptor_set), with an offset for each dynamic buffer, in
            /// the order of their bindings.
            fn bind_descriptor_set_with_offsets(index: u32, set: &$crate::safe::DescriptorSet, offsets: &[u32]);

            /// Gives the set `index` of the pipeline that was bound last a descriptor for each element of each
            /// binding, in the order of their numbers. Its layout is one
            /// [for pushing](crate::safe::DescriptorSetLayout::for_pushing). See
            /// [`vkCmdPushDescriptorSetKHR`](crate::raw::DeviceDispatch::vkCmdPushDescriptorSetKHR).
            fn push_descriptor_set(index: u32, descriptors: &[$crate::safe::Descriptor<'_>]);

            /// Sets push constants of the pipeline that was bound last, from the byte `offset` on. The offset and
            /// the size are multiples of 4. See [`vkCmdPushConstants`](crate::raw::DeviceDispatch::vkCmdPushConstants).
            fn push_constants(offset: u32, value: &impl bytemuck::Pod);

            /// As [`push_constants`](Self::push_constants), from bytes.
            fn push_constant_bytes(offset: u32, bytes: &[u8]);

            /// Opens a group of commands that debuggers and validation messages show under a name. One that is
            /// still open is closed at the end of its pass, bundle or recording.
            fn begin_label(name: &str);

            /// Closes the group that was opened last.
            fn end_label();

            /// Marks this place for debuggers.
            fn insert_label(name: &str);
        }
    };
}

/// For recordings and both kinds of pass.
macro_rules! query_methods {
    () => {
        forward! {
            /// Starts counting into a query for occlusion or statistics. It must end in the same pass or subpass, or
            /// outside any. Occlusion counts exactly with the feature `occlusionQueryPrecise`, and otherwise tells
            /// only 0 from more.
            fn begin_query(pool: &$crate::safe::QueryPool, query: u32);

            /// Ends the pool's active query.
            fn end_query(pool: &$crate::safe::QueryPool);
        }
    };
}

/// For both kinds of pass.
macro_rules! pass_methods {
    () => {
        forward! {
            /// Writes the time at which all earlier commands have finished.
            fn write_timestamp(pool: &$crate::safe::QueryPool, query: u32);

            /// As [`CommandEncoder::declare_buffer`], for the rest of a compute pass, or for all draws of a render pass.
            fn declare_buffer as declare_for_pass(buffer: &$crate::safe::Buffer, bytes: impl std::ops::RangeBounds<u64>, access: $crate::safe::BufferAccess);
        }
    };
}

/// For recordings and compute passes.
macro_rules! dispatch_methods {
    ($bind_pipeline:ident) => {
        forward! {
            /// Makes it the pipeline that sets, push constants and dispatches are for.
            fn $bind_pipeline as bind_compute_pipeline(pipeline: &$crate::safe::ComputePipeline);

            /// Runs this many workgroups of the compute pipeline that was bound last. See
            /// [`vkCmdDispatch`](crate::raw::DeviceDispatch::vkCmdDispatch).
            fn dispatch(x: u32, y: u32, z: u32);

            /// As [`dispatch`](Self::dispatch), with the counts that three `u32` at the byte `offset` have by then.
            /// The counts are trusted.
            fn dispatch_indirect(buffer: &$crate::safe::Buffer, offset: u64);

            /// Makes it the pipeline that sets, push constants and traces are for.
            fn bind_ray_tracing_pipeline(pipeline: &$crate::safe::RayTracingPipeline);

            /// Runs the generation shader this many times. The table is for the pipeline that was bound last. See
            /// [`vkCmdTraceRaysKHR`](crate::raw::DeviceDispatch::vkCmdTraceRaysKHR).
            fn trace_rays(table: &$crate::safe::ShaderBindingTable, x: u32, y: u32, z: u32);

            /// As [`trace_rays`](Self::trace_rays), with the counts that three `u32` at the byte `offset` have by
            /// then. They are trusted. The buffer needs `SHADER_DEVICE_ADDRESS` too, and the device the feature
            /// `rayTracingPipelineTraceRaysIndirect`.
            fn trace_rays_indirect(table: &$crate::safe::ShaderBindingTable, buffer: &$crate::safe::Buffer, offset: u64);
        }
    };
}

/// For recordings, render passes and bundles.
macro_rules! draw_methods {
    ($bind_pipeline:ident) => {
        forward! {
            /// Makes it the pipeline that sets, push constants and draws are for. State that it does not have as
            /// dynamic must be set again for a later pipeline that does.
            fn $bind_pipeline as bind_graphics_pipeline(pipeline: &$crate::safe::GraphicsPipeline);

            /// Binds some bytes of a buffer, or `..` for all, to a [`VertexBinding`](crate::safe::VertexBinding).
            fn bind_vertex_buffer(binding: u32, buffer: &$crate::safe::Buffer, bytes: impl std::ops::RangeBounds<u64>);

            /// Binds some bytes of a buffer, or `..` for all, as indices. `UINT8` needs the feature `indexTypeUint8`.
            fn bind_index_buffer(buffer: &$crate::safe::Buffer, bytes: impl std::ops::RangeBounds<u64>, index_type: $crate::safe::IndexType);

            /// Draws with the graphics pipeline that was bound last. See
            /// [`vkCmdDraw`](crate::raw::DeviceDispatch::vkCmdDraw).
            fn draw(vertices: u32, instances: u32, first_vertex: u32, first_instance: u32);

            /// Draws the vertices that the index buffer names, each moved by `vertex_offset`. The values of the
            /// indices are trusted.
            fn draw_indexed(indices: u32, instances: u32, first_index: u32, vertex_offset: i32, first_instance: u32);

            /// Makes `count` draws, each from the four `u32` that [`draw`](Self::draw) takes. They start at the byte
            /// `offset`, lie `stride` apart, and are trusted. Several need `multiDrawIndirect`.
            fn draw_indirect(buffer: &$crate::safe::Buffer, offset: u64, count: u32, stride: u32);

            /// As [`draw_indirect`](Self::draw_indirect), from the five numbers that
            /// [`draw_indexed`](Self::draw_indexed) takes.
            fn draw_indexed_indirect(buffer: &$crate::safe::Buffer, offset: u64, count: u32, stride: u32);

            /// As [`draw_indirect`](Self::draw_indirect), with a count that the GPU reads.
            fn draw_indirect_count(buffer: &$crate::safe::Buffer, offset: u64, count: $crate::safe::DrawCount<'_>, stride: u32);

            /// As [`draw_indexed_indirect`](Self::draw_indexed_indirect), with a count that the GPU reads.
            fn draw_indexed_indirect_count(buffer: &$crate::safe::Buffer, offset: u64, count: $crate::safe::DrawCount<'_>, stride: u32);

            /// Runs this many workgroups of the task shader, or without one of the mesh shader. See
            /// [`vkCmdDrawMeshTasksEXT`](crate::raw::DeviceDispatch::vkCmdDrawMeshTasksEXT).
            #[cfg(vk_has = "VK_EXT_mesh_shader")]
            fn draw_mesh_tasks(x: u32, y: u32, z: u32);

            /// As [`draw_indirect`](Self::draw_indirect), from the three numbers that
            /// [`draw_mesh_tasks`](Self::draw_mesh_tasks) takes.
            #[cfg(vk_has = "VK_EXT_mesh_shader")]
            fn draw_mesh_tasks_indirect(buffer: &$crate::safe::Buffer, offset: u64, count: u32, stride: u32);

            /// As [`draw_mesh_tasks_indirect`](Self::draw_mesh_tasks_indirect), with a count that the GPU reads.
            #[cfg(vk_has = "VK_EXT_mesh_shader")]
            fn draw_mesh_tasks_indirect_count(buffer: &$crate::safe::Buffer, offset: u64, count: $crate::safe::DrawCount<'_>, stride: u32);

            /// Sets the dynamic state `VIEWPORT`. In an encoder's pass and in a bundle, it holds for all later draws
            /// and bundles whose pipeline has none of its own.
            fn set_viewport(viewport: impl Into<$crate::safe::Viewport>);

            /// Sets the dynamic state `SCISSOR`, as [`set_viewport`](Self::set_viewport) does its own. For a draw, it
            /// must lie within the render area.
            fn set_scissor(scissor: impl Into<$crate::safe::Rect>);

            /// Sets the viewport and the scissor to one rectangle, or to all of a size.
            fn set_viewport_and_scissor(rect: impl Into<$crate::safe::Rect>);

            /// Sets the dynamic state `LINE_WIDTH`.
            fn set_line_width(width: f32);

            /// Sets the dynamic state `DEPTH_BIAS`.
            fn set_depth_bias(bias: $crate::safe::DepthBias);

            /// Sets the dynamic state `BLEND_CONSTANTS`.
            fn set_blend_constants(color: [f32; 4]);

            /// Sets the dynamic state `DEPTH_BOUNDS`.
            fn set_depth_bounds(bounds: std::ops::RangeInclusive<f32>);

            /// Sets the dynamic state `STENCIL_COMPARE_MASK`, for both sides.
            fn set_stencil_compare_mask(mask: u32);

            /// Sets the dynamic state `STENCIL_WRITE_MASK`, for both sides.
            fn set_stencil_write_mask(mask: u32);

            /// Sets the dynamic state `STENCIL_REFERENCE`, for both sides.
            fn set_stencil_reference(reference: u32);

            /// Sets the dynamic state `CULL_MODE`.
            fn set_cull_mode(mode: $crate::safe::CullMode);

            /// Sets the dynamic state `FRONT_FACE`.
            fn set_front_face(face: $crate::safe::FrontFace);

            /// Sets the dynamic state `DEPTH_TEST_ENABLE`.
            fn set_depth_test_enable(enable: bool);

            /// Sets the dynamic state `DEPTH_WRITE_ENABLE`.
            fn set_depth_write_enable(enable: bool);

            /// Sets the dynamic state `DEPTH_COMPARE_OP`.
            fn set_depth_compare_op(op: $crate::safe::CompareOp);
        }
    };
}
