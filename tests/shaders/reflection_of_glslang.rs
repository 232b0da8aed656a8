//! What reflection tells of glslang's output, for several versions, optimised and not.

use vulkane::safe::shaderc::{ShaderKind, compile_glsl};
use vulkane::safe::*;

use crate::rig::refused;
use crate::support::{accesses, builds};

fn mains(file: &str) -> impl Iterator<Item = EntryPoint> {
    builds(file).into_iter().map(|build| build.entry_points()[0].clone())
}

/// As `location.component:type x components`, with `p` for a patch.
fn places(variables: &[ShaderVariable]) -> String {
    let place = |of: &ShaderVariable| {
        let patch = if of.patch { "p" } else { "" };
        format!("{}.{}:{}x{}{patch}", of.location, of.component, of.scalar, of.components)
    };
    variables.iter().map(place).collect::<Vec<_>>().join(" ")
}

#[test]
fn buffers_have_their_sizes_and_accesses() {
    for main in mains("buffers.comp") {
        let expected = ["scene:r", "rows:r", "source:r", "targets:w", "Counter:rw", "measured:"];
        assert_eq!(accesses(&main), expected);
        let sizes: Vec<_> = main.bindings.iter().map(|of| of.min_size).collect();
        // A mat3 takes 48 bytes, two vec3 take 32, and a Light 48.
        assert_eq!(sizes, [48 + 32 + 3 * 48, 64, 16, 0, 4, 0]);
        assert_eq!(main.bindings[3].count, Some(3));
        assert_eq!(main.push_constants, Some(16..28));
        assert_eq!((main.workgroup_size, main.workgroup_memory), (Some([8, 4, 2]), 64 * 16 + 4));
    }
}

#[test]
fn images_tell_how_they_are_used() {
    for main in mains("images.frag") {
        let having = |test: fn(&ShaderBinding, ShaderImage) -> bool| {
            let found = main.bindings.iter().filter(|of| test(of, of.image.unwrap()));
            found.map(|of| &of.name[..]).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(having(|_, image| image.sampled), "plain shadow skies at_level shifted");
        assert_eq!(having(|_, image| image.needs_normalized), "plain shadow skies shifted");
        assert_eq!(having(|_, image| image.compared), "shadow");
        assert_eq!(having(|_, image| image.atomic), "counts");
        assert_eq!(having(|_, image| image.multisampled), "samples");
        assert_eq!(having(|_, image| image.input_attachment_index == Some(2)), "earlier");
        assert_eq!(having(|binding, _| binding.writes), "counts written");
        assert_eq!(having(|binding, _| !binding.reads), "written sized");
        assert_eq!(main.outputs.iter().map(|of| of.index).collect::<Vec<_>>(), [0, 1]);
    }
}

#[test]
fn a_helper_function_does_not_mix_up_the_samplers() {
    for main in mains("separate.frag") {
        let samplers: Vec<_> = main.bindings.iter().map(|of| &of.samplers[..]).collect();
        assert_eq!(samplers, [&[(1, 0)][..], &[(1, 1)], &[(1, 0), (1, 1)], &[], &[]]);
        assert_eq!(main.bindings[2].count, None);
    }
}

#[test]
fn specialization_resizes_arrays_and_the_workgroup() {
    for build in builds("specialized.comp") {
        let constants = build.specialization_constants().iter();
        let constants: Vec<_> =
            constants.map(|of| (of.id, of.scalar.to_string(), of.default)).collect();
        let expected = [(0, "u32", 1), (1, "i32", 3), (2, "bool", 0), (7, "f32", 0x3F00_0000)];
        assert_eq!(constants, expected.map(|(id, scalar, bits)| (id, scalar.to_owned(), bits)));

        let shape = |values| {
            let main = build.specialize(0, values).unwrap();
            let (layers, sums) = (&main.bindings[0], &main.bindings[1]);
            (main.workgroup_size.unwrap(), main.workgroup_memory, layers.count, sums.min_size)
        };
        assert_eq!(build.specialize(0, &[(99, 1)]).unwrap(), build.entry_points()[0]);
        assert_eq!(shape(&[]), ([1, 2, 1], 8, Some(3), 16));
        assert_eq!(shape(&[(0, 32), (1, 5)]), ([32, 2, 1], 256, Some(5), 24));
        assert_eq!(shape(&[(1, 5), (2, 1)]), ([1, 2, 1], 8, Some(5), 80));
        refused(build.specialize(0, &[(1, 0)]), "TAPS is 0");
        refused(build.specialize(0, &[(1, u64::MAX)]), "TAPS is -1");
        refused(build.specialize(0, &[(0, 0)]), "is 0");
    }
}

#[test]
fn expressions_of_constants_are_worked_out_as_rust_does() {
    let (a, b) = (-23i32, 5i32);
    let (ua, ub) = (a as u32, b as u32);
    for (expression, expected) in [
        ("A + B", a + b),
        ("A - B", a - b),
        ("A * B", a * b),
        ("A / B", a / b),
        ("A % B", a.rem_euclid(b)),
        ("-A", -a),
        ("~A", !a),
        ("A >> 2", a >> 2),
        ("B << 3", b << 3),
        ("(A & 60) | (B ^ 3)", (a & 60) | (b ^ 3)),
        ("int(uint(A) >> 28)", (ua >> 28) as i32),
        ("int(uint(A) % uint(B))", (ua % ub) as i32),
        ("int(uint(A) / 100000000u)", (ua / 100_000_000) as i32),
        ("(A < B ? 1 : 0) + (uint(A) > uint(B) ? 2 : 0) + (A > B ? 4 : 0)", 3),
        ("(A >= B ? 1 : 0) + (uint(A) <= uint(B) ? 2 : 0) + (A <= B ? 4 : 0)", 4),
        ("(uint(A) < uint(B) ? 1 : 0) + (uint(A) >= uint(B) ? 2 : 0) + (A == B ? 4 : 0)", 2),
        ("!(A != B) ? 1 : 2", 2),
        ("(ivec3(A, B, 1).zyx * ivec3(2, 3, 4)).y", b * 3),
    ] {
        let source = format!(
            "#version 450
             layout(constant_id = 0) const int A = 1;
             layout(constant_id = 1) const int B = 1;
             shared uint words[200 + ({expression})];
             void main() {{ words[0] = 0; }}"
        );
        let spirv = compile_glsl(&source, ShaderKind::Compute, "sum.comp", "main").unwrap();
        let main = Reflection::from_spirv(&spirv)
            .unwrap()
            .specialize(0, &[(0, ua.into()), (1, ub.into())]);
        assert_eq!(main.unwrap().workgroup_memory as i32 / 4 - 200, expected, "{expression}");
    }
}

#[test]
fn a_variable_has_an_element_for_each_location() {
    for main in mains("attributes.vert") {
        let inputs = "0.0:f32x3 1.0:f32x4 2.0:f32x4 3.0:f32x4 4.0:f32x4 \
                      5.0:u32x2 6.0:u32x2 7.0:f64x2 8.0:f64x1";
        assert_eq!(places(&main.inputs), inputs);
        assert_eq!(places(&main.outputs), "0.0:f32x3 1.0:f32x2 2.0:i32x1 4.0:f32x2 4.3:f32x1");
        assert_eq!(main.outputs[2].name, "surface.pair.second");
    }
}

#[test]
fn an_array_over_vertices_takes_no_locations() {
    let patches = "0.0:f32x3 1.0:f32x2p 2.0:f32x2p";
    for (file, inputs, outputs) in [
        ("patches.tesc", "0.0:f32x3", patches),
        ("patches.tese", patches, "0.0:f32x3"),
        ("sprites.geom", "0.0:f32x2 1.0:f32x4", "0.0:f32x4"),
        ("meshlets.mesh", "", "0.0:f32x3 1.0:u32x1"),
    ] {
        for main in mains(file) {
            assert_eq!([places(&main.inputs), places(&main.outputs)], [inputs, outputs], "{file}");
        }
    }
}

#[test]
fn a_write_through_an_address_is_no_write_to_the_buffer_that_held_it() {
    for main in mains("addresses.comp") {
        assert_eq!(accesses(&main), ["Lists:r"]);
        assert_eq!((main.bindings[0].min_size, main.push_constants), (16, Some(0..16)));
    }
}

#[test]
fn variables_of_one_binding_are_merged_where_one_descriptor_serves() {
    let source = "#version 450
        layout(binding = 0) buffer Words { uint words[]; };
        layout(binding = 0) buffer Vectors { uvec4 vectors[2]; };
        layout(binding = 1) uniform sampler how;
        layout(binding = 1) uniform texture2D image;
        layout(binding = 2) uniform sampler2D flat_view;
        layout(binding = 2) uniform samplerCube cube_view;
        void main() {
            words[0] = vectors[1].x + uint(textureLod(sampler2D(image, how), vec2(0), 0).x);
            words[1] = textureSize(flat_view, 0).x + textureSize(cube_view, 0).x;
        }";
    let spirv = compile_glsl(source, ShaderKind::Compute, "alias.comp", "main").unwrap();
    let main = Reflection::from_spirv(&spirv).unwrap().entry_points()[0].clone();
    assert_eq!(accesses(&main), ["Words:rw", "image:r", "flat_view:", "cube_view:"]);
    assert_eq!(main.bindings[0].min_size, 32);
    assert_eq!(main.bindings[1].descriptor_type, DescriptorType::COMBINED_IMAGE_SAMPLER);
    assert_eq!(main.bindings[1].samplers, []);
}
