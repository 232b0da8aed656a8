//! Vertex types in a pipeline, alone and together.

use bytemuck::{Pod, Zeroable, cast, cast_slice};
use glam::{Mat4, Vec4};
use vulkane::safe::*;

use crate::echo::{Bits, Echo};
use crate::rig::{assert_computed_eq, refused};

#[derive(Vertex, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Skinned {
    pose: Mat4,
    position: Vec4,
}

#[derive(Vertex, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Placed {
    tint: [u32; 4],
    model: [[f32; 4]; 4],
}

#[test]
fn a_vertex_and_an_instance_with_matrices_share_no_location() {
    // Both types are five columns. No number is in two places.
    let columns = |from: usize, elements: usize| -> Vec<Bits> {
        let column = |at| std::array::from_fn(|row| ((from + 4 * at + row) as f32).to_bits());
        (0..5 * elements).map(column).collect()
    };
    let (vertices, instances) = (columns(1, 5), columns(1000, 2));
    let scalars = [["f32"; 5], ["u32", "f32", "f32", "f32", "f32"]].concat();
    let echo = Echo::new();
    let pipeline = echo.pipeline(&scalars, |it| it.vertices::<Skinned>().instances::<Placed>());

    let buffers = [cast_slice(&vertices), cast_slice(&instances)];
    let read = echo.read(&pipeline.unwrap(), &buffers, 10, &[(0, 1), (2, 0)]);
    assert_computed_eq!(
        read,
        [&vertices[..5], &instances[5..], &vertices[10..15], &instances[..5]].concat()
    );
}

#[test]
fn a_type_comes_after_input_that_was_written_by_hand() {
    #[derive(Vertex)]
    #[repr(C)]
    struct Color(#[vertex(format = B8G8R8A8_UNORM)] u32);

    let bindings = [VertexBinding::new(1, 4, InputRate::VERTEX)];
    let attributes = [VertexAttribute::new(0, 1, Format::R32_UINT, 0)];
    let echo = Echo::new();
    let pipeline = echo.pipeline(&["u32", "f32"], |it| {
        it.vertex_input(&bindings, &attributes).instances::<Color>()
    });

    let buffers = [&[0; 4], cast_slice(&[7u32; 3]), &[255, 0, 0, 255]];
    let read = echo.read(&pipeline.unwrap(), &buffers, 2, &[(0, 0)]);
    assert_computed_eq!(read, [[7, 0, 0, 1], cast([0f32, 0.0, 1.0, 1.0])]);
}

#[test]
fn the_binding_and_the_attributes_can_be_given_apart() {
    let (bindings, attributes) = ([Skinned::binding(0)], Skinned::attributes(0));
    let echo = Echo::new();
    let pipeline = echo.pipeline(&["f32"; 5], |it| it.vertex_input(&bindings, &attributes));

    let vertex = Skinned { pose: Mat4::IDENTITY, position: Vec4::splat(0.5) };
    let read = echo.read(&pipeline.unwrap(), &[cast_slice(&[vertex; 3])], 5, &[(0, 0)]);
    assert_computed_eq!(read, cast::<_, [Bits; 5]>(vertex));
}

#[test]
fn what_only_a_pipeline_can_see_is_an_error_of_the_pipeline() {
    #[derive(Vertex)]
    #[repr(C)]
    struct Pinned(#[vertex(location = 3)] f32);
    #[derive(Vertex)]
    #[repr(C)]
    struct Last(#[vertex(location = 4294967295)] [[f32; 2]; 2], f32);
    #[derive(Vertex)]
    #[repr(C, packed)]
    struct Packed(u8, f32);
    #[derive(Vertex)]
    #[repr(C)]
    struct Depth(#[vertex(format = D32_SFLOAT)] f32);

    let echo = Echo::new();
    let floats = |input: fn(GraphicsPipelineBuilder) -> GraphicsPipelineBuilder| {
        echo.pipeline(&["f32"], input)
    };
    refused(
        floats(|it| it.vertices::<Skinned>().instances::<Pinned>()),
        "location 3 is used twice",
    );
    refused(floats(|it| it.vertices::<Last>().instances::<Placed>()), "maxVertexInputAttributes");
    refused(floats(|it| it.vertices::<Skinned>().instances::<Packed>()), "the offset");
    refused(floats(|it| it.vertices::<Depth>()), "the device has no vertices of D32_SFLOAT");
    refused(floats(|it| it.vertices::<Placed>()), "but it is R32G32B32A32_UINT");
}
