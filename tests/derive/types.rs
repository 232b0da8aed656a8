//! A shader gives back every supported type.

use std::any::type_name;
use std::mem::offset_of;

use bytemuck::{Pod, bytes_of};
use glam::*;
use half::f16;
use vulkane::safe::*;

use crate::echo::{Bits, Echo};
use crate::rig::{assert_computed, assert_computed_eq, refused, say};

/// A value between two fields that would show in a wrong offset or stride.
#[derive(Vertex)]
#[repr(C)]
struct Plain<T>(#[vertex(skip)] u32, T, #[vertex(skip)] u32);

#[derive(Vertex)]
#[repr(C)]
struct Normalized<T>(#[vertex(skip)] u32, #[vertex(normalized)] T, #[vertex(skip)] u32);

trait Number: Pod + VertexField {
    /// What the shader reads it as, and the bits of 1 in that type.
    const READ_AS: (&str, u32);
    const EXTREMES: [Self; 4];
    fn small(number: u8) -> Self;
    fn bits(self) -> u32;

    /// The extremes, and then numbers that all differ.
    fn sample(at: usize) -> Self {
        Self::EXTREMES.get(at).copied().unwrap_or_else(|| Self::small(at as u8))
    }
}

macro_rules! integers {
    ($($type:ty as $wide:ty),*) => {$(
        impl Number for $type {
            const READ_AS: (&str, u32) = (stringify!($wide), 1);
            const EXTREMES: [Self; 4] = [Self::MAX, Self::MIN, !1, Self::MAX / 2 + 1];
            fn small(number: u8) -> Self {
                number as Self
            }
            fn bits(self) -> u32 {
                <$wide>::from(self) as u32
            }
        }
    )*};
}

integers!(u8 as u32, u16 as u32, u32 as u32, i8 as i32, i16 as i32, i32 as i32);

macro_rules! floats {
    ($($type:ty),*) => {$(
        impl Number for $type {
            const READ_AS: (&str, u32) = ("f32", 1f32.to_bits());
            const EXTREMES: [Self; 4] = [Self::MAX, Self::MIN, Self::MIN_POSITIVE, Self::EPSILON];
            fn small(number: u8) -> Self {
                Self::from(number) / Self::from(-7i8)
            }
            fn bits(self) -> u32 {
                f32::from(self).to_bits()
            }
        }
    )*};
}

floats!(f32, f16);

/// Four vertices, and two more to end the last triangle.
const DRAWS: [(u32, u32); 4] = [(0, 0), (1, 0), (2, 0), (3, 0)];
const VERTICES: usize = 6;

/// The columns of the drawn vertices. `None` if the device lacks the format, and the error said so.
fn echoed<V: Vertex>(
    echo: &Echo,
    scalar: &str,
    offset: usize,
    values: &[Vec<u8>],
) -> Option<Vec<Bits>> {
    let attributes = V::attributes(0);
    let (format, physical) = (attributes[0].format, echo.gpu.device.physical_device());
    let pipeline = echo.pipeline(&vec![scalar; attributes.len()], |it| it.vertices::<V>());
    if !physical.format_properties(format).bufferFeatures.contains(FormatFeatures::VERTEX_BUFFER) {
        refused(pipeline, &format!("the device has no vertices of {format:?}"));
        // Vulkan requires all the others.
        let name = format!("{format:?}");
        assert!(name.starts_with("R8G8B8_") || name.starts_with("R16G16B16_"), "{name}");
        say(&format!("the device has no vertices of {name}, so only the error for that is tested"));
        return None;
    }
    let mut bytes = vec![0xa5; VERTICES * size_of::<V>()];
    for (vertex, value) in bytes.chunks_mut(size_of::<V>()).zip(values) {
        vertex[offset..][..value.len()].copy_from_slice(value);
    }
    Some(echo.read(&pipeline.unwrap(), &[&bytes], attributes.len() as u32, &DRAWS))
}

/// A shader reads a value that is made from numbers as columns of `rows` of those numbers.
fn check_with<T: VertexField, N: Number>(
    echo: &Echo,
    [columns, rows]: [usize; 2],
    bytes: impl Fn(&[N]) -> Vec<u8>,
) {
    let numbers: Vec<N> = (0..DRAWS.len() * columns * rows).map(N::sample).collect();
    let values: Vec<_> = numbers.chunks(columns * rows).map(bytes).collect();
    let (scalar, one) = N::READ_AS;
    let filled = |column: &[N]| -> Bits {
        std::array::from_fn(|at| column.get(at).map_or([0, 0, 0, one][at], |it| it.bits()))
    };
    if let Some(read) = echoed::<Plain<T>>(echo, scalar, offset_of!(Plain<T>, 1), &values) {
        assert_computed_eq!(
            read,
            Vec::from_iter(numbers.chunks(rows).map(filled)),
            "{}",
            type_name::<T>()
        );
    }
}

/// For a type that is its numbers and nothing else.
fn check<T: VertexField, N: Number>(echo: &Echo, columns: usize) {
    let rows = size_of::<T>() / size_of::<N>() / columns;
    check_with::<T, N>(echo, [columns, rows], |numbers| bytemuck::cast_slice(numbers).to_vec());
}

fn check_vectors<N: Number>(echo: &Echo) {
    check::<N, N>(echo, 1);
    check::<[N; 1], N>(echo, 1);
    check::<[N; 2], N>(echo, 1);
    check::<[N; 3], N>(echo, 1);
    check::<[N; 4], N>(echo, 1);
}

#[test]
fn integers_and_their_arrays_come_back_exactly() {
    let echo = Echo::new();
    check_vectors::<u8>(&echo);
    check_vectors::<i8>(&echo);
    check_vectors::<u16>(&echo);
    check_vectors::<i16>(&echo);
    check_vectors::<u32>(&echo);
    check_vectors::<i32>(&echo);
}

#[test]
fn floats_and_their_arrays_come_back_exactly() {
    let echo = Echo::new();
    check_vectors::<f16>(&echo);
    check_vectors::<f32>(&echo);
}

#[test]
fn matrices_come_back_exactly() {
    fn check_columns<const COLUMNS: usize>(echo: &Echo) {
        check::<[[f32; 2]; COLUMNS], f32>(echo, COLUMNS);
        check::<[[f32; 3]; COLUMNS], f32>(echo, COLUMNS);
        check::<[[f32; 4]; COLUMNS], f32>(echo, COLUMNS);
    }
    let echo = Echo::new();
    check_columns::<2>(&echo);
    check_columns::<3>(&echo);
    check_columns::<4>(&echo);
    check::<[[f16; 4]; 3], f16>(&echo, 3);
    check::<[[u8; 4]; 2], u8>(&echo, 2);
    check::<[Mat2; 3], f32>(&echo, 6);
}

#[test]
fn glams_types_come_back_exactly() {
    let echo = Echo::new();
    macro_rules! check {
        ($make:ident: $($($type:ident $shape:expr),*;)*) => {$($(
            check_with::<$type, _>(&echo, $shape, |numbers| bytes_of(&$type::$make(numbers)).to_vec());
        )*)*};
    }
    check! { from_slice:
        Vec2 [1, 2], Vec3 [1, 3], Vec3A [1, 3], Vec4 [1, 4], Quat [1, 4];
        U8Vec2 [1, 2], U8Vec3 [1, 3], U8Vec4 [1, 4], I8Vec2 [1, 2], I8Vec3 [1, 3], I8Vec4 [1, 4];
        U16Vec2 [1, 2], U16Vec3 [1, 3], U16Vec4 [1, 4];
        I16Vec2 [1, 2], I16Vec3 [1, 3], I16Vec4 [1, 4];
        UVec2 [1, 2], UVec3 [1, 3], UVec4 [1, 4], IVec2 [1, 2], IVec3 [1, 3], IVec4 [1, 4];
    }
    check! { from_cols_slice:
        Mat2 [2, 2], Mat3 [3, 3], Mat3A [3, 3], Mat4 [4, 4], Affine3 [4, 3], Affine3A [4, 3];
    }
    // It ends in padding, so it is not plain data.
    check_with::<Affine2, _>(&echo, [3, 2], |numbers| {
        let Affine2 { matrix2, translation } = Affine2::from_cols_slice(numbers);
        assert_eq!((offset_of!(Affine2, matrix2), offset_of!(Affine2, translation)), (0, 16));
        [bytes_of(&matrix2), bytes_of(&translation)].concat()
    });
}

#[test]
fn normalized_integers_come_back_as_fractions() {
    fn check<N: Number + Into<f32>, const LEN: usize>(echo: &Echo) {
        let numbers: Vec<N> = (0..DRAWS.len() * LEN).map(N::sample).collect();
        let values =
            Vec::from_iter(numbers.chunks(LEN).map(|it| bytemuck::cast_slice(it).to_vec()));
        let offset = offset_of!(Normalized<[N; LEN]>, 1);
        let Some(read) = echoed::<Normalized<[N; LEN]>>(echo, "f32", offset, &values) else {
            return;
        };
        assert_eq!(read.len(), DRAWS.len());
        for (&bits, number) in read.iter().flat_map(|column| &column[..LEN]).zip(numbers) {
            let expected = (number.into() / N::EXTREMES[0].into()).max(-1.0);
            // A driver may multiply by the reciprocal. One step of 16 bits is 128 times as much.
            let error = (f32::from_bits(bits) - expected).abs();
            assert_computed!(
                error <= f32::EPSILON,
                "{}: {expected} is off by {error}",
                type_name::<[N; LEN]>()
            );
        }
    }
    fn check_lengths<N: Number + Into<f32>>(echo: &Echo) {
        check::<N, 1>(echo);
        check::<N, 2>(echo);
        check::<N, 3>(echo);
        check::<N, 4>(echo);
    }
    let echo = Echo::new();
    check_lengths::<u8>(&echo);
    check_lengths::<i8>(&echo);
    check_lengths::<u16>(&echo);
    check_lengths::<i16>(&echo);
}
