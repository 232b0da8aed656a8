//! What an acceleration structure is built from.

use std::ops::{Range, RangeBounds};

use super::AccelerationStructure;
use crate::raw::{self, VkAccelerationStructureGeometryKHR, VkGeometryTypeKHR};
use crate::safe::check::{self, Bounds};
use crate::safe::context::Context;
use crate::safe::{
    Buffer, BufferUsage, Format, FormatFeatures, GeometryFlags, GeometryInstanceFlags, IndexType,
    Result,
};

/// Triangles or boxes in buffers that were created for [`Geometry::USAGE`]. Their values are trusted.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Geometry<'a> {
    elements: (&'a Buffer, Bounds),
    stride: Option<u32>,
    /// Boxes have none.
    format: Option<Format>,
    indices: Option<(&'a Buffer, Bounds, IndexType)>,
    flags: GeometryFlags,
}

/// All of a geometry that an update must leave as it was.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Shape {
    pub primitives: u32,
    vertices: u32,
    format: Option<Format>,
    index_type: Option<IndexType>,
    flags: GeometryFlags,
}

/// Two corners of three `f32`.
const BOX_SIZE: u32 = 24;

impl<'a> Geometry<'a> {
    /// What its buffers must have been created for.
    pub const USAGE: BufferUsage = BufferUsage::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY
        .union(BufferUsage::SHADER_DEVICE_ADDRESS);

    /// Opaque triangles, from positions of three `f32` in some bytes of a buffer, or `..` for all.
    pub fn triangles(positions: &'a Buffer, bytes: impl RangeBounds<u64>) -> Self {
        Self { format: Some(Format::R32G32B32_SFLOAT), ..Self::boxes(positions, bytes) }
    }

    /// Opaque boxes around what a shader intersects, each the least and the greatest corner in `f32`.
    pub fn boxes(corners: &'a Buffer, bytes: impl RangeBounds<u64>) -> Self {
        let elements = (corners, Bounds::of(bytes));
        Self { elements, stride: None, format: None, indices: None, flags: GeometryFlags::OPAQUE }
    }

    /// The bytes from one position or box to the next, if they are not packed.
    pub fn stride(self, stride: u32) -> Self {
        Self { stride: Some(stride), ..self }
    }

    /// The format of the positions of triangles.
    pub fn format(self, format: Format) -> Self {
        Self { format: self.format.map(|_| format), ..self }
    }

    /// Every three of these indices make a triangle, in the place of every three positions.
    pub fn indices(
        self,
        indices: &'a Buffer,
        bytes: impl RangeBounds<u64>,
        index_type: IndexType,
    ) -> Self {
        Self { indices: Some((indices, Bounds::of(bytes), index_type)), ..self }
    }

    /// Replaces `OPAQUE`. Any-hit shaders run only without that.
    pub fn flags(self, flags: GeometryFlags) -> Self {
        Self { flags, ..self }
    }

    fn add_to(&self, context: &Context, all: &mut Described<'a>) -> Result<()> {
        let Self { elements, stride, format, flags, .. } = *self;
        let known = GeometryFlags::OPAQUE | GeometryFlags::NO_DUPLICATE_ANY_HIT_INVOCATION;
        ensure!(known.contains(flags), "", "the flags are {flags:?}, but may only be {known:?}");
        let (size, alignment) = match format {
            None => (BOX_SIZE, 8),
            Some(format) => checked_format(context, format)?,
        };
        let stride = stride.unwrap_or(size);
        ensure!(stride >= size, "", "the stride is {stride}, but an element has {size} bytes");
        check::aligned("the stride", stride.into(), alignment, "")?;
        let (address, len) = all.read(context, elements, alignment)?;
        ensure!(len >= size.into(), "", "the range has {len} bytes, but an element has {size}");
        let count = narrow((len - u64::from(size)) / u64::from(stride) + 1)?;

        let mut shape = Shape { primitives: count, format, flags, ..Shape::default() };
        let mut geometry = VkAccelerationStructureGeometryKHR { flags, ..Default::default() };
        let Some(format) = format else {
            ensure!(self.indices.is_none(), "", "boxes have no indices");
            geometry.geometryType = VkGeometryTypeKHR::AABBS;
            geometry.geometry.aabbs = raw::VkAccelerationStructureGeometryAabbsDataKHR {
                data: address,
                stride: stride.into(),
                ..Default::default()
            };
            return all.push(geometry, shape);
        };
        let mut triangles = raw::VkAccelerationStructureGeometryTrianglesDataKHR {
            vertexFormat: format,
            vertexData: address,
            vertexStride: stride.into(),
            maxVertex: count - 1,
            indexType: IndexType::NONE_KHR,
            ..Default::default()
        };
        let mut corners = u64::from(count);
        if let Some((buffer, bytes, index_type)) = self.indices {
            let size = match index_type {
                IndexType::UINT16 => 2,
                IndexType::UINT32 => 4,
                _ => refuse!(
                    "VkAccelerationStructureGeometryTrianglesDataKHR-indexType-03798",
                    "index_type is {index_type:?}, but must be UINT16 or UINT32"
                ),
            };
            let (address, len) = all.read(context, (buffer, bytes), size)?;
            (triangles.indexData, triangles.indexType, corners) = (address, index_type, len / size);
            shape.index_type = Some(index_type);
        }
        ensure!(
            corners > 0 && corners.is_multiple_of(3),
            "",
            "{corners} corners are not whole triangles"
        );
        (shape.vertices, shape.primitives) = (count, narrow(corners / 3)?);
        geometry.geometryType = VkGeometryTypeKHR::TRIANGLES;
        geometry.geometry.triangles = triangles;
        all.push(geometry, shape)
    }
}

/// The size and the alignment of a position.
fn checked_format(context: &Context, format: Format) -> Result<(u32, u64)> {
    check::known(&context.enabled, "the format", format, "")?;
    let features = context.physical.format_properties(format).bufferFeatures;
    ensure!(
        features.contains(FormatFeatures::ACCELERATION_STRUCTURE_VERTEX_BUFFER),
        "VkAccelerationStructureGeometryTrianglesDataKHR-vertexFormat-03797",
        "the device takes no positions in {format:?}"
    );
    Ok((format.block_size().unwrap_or(1), format.attribute_alignment().into()))
}

fn narrow(count: u64) -> Result<u32> {
    let Ok(count) = u32::try_from(count) else {
        refuse!("", "there are {count} elements, more than Vulkan can count")
    };
    Ok(count)
}

/// A bottom-level structure, placed in a top-level one.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct GeometryInstance<'a> {
    pub(crate) bottom: &'a AccelerationStructure,
    rows: [[f32; 4]; 3],
    custom_index: u32,
    mask: u8,
    hit_record: u32,
    flags: GeometryInstanceFlags,
}

impl<'a> GeometryInstance<'a> {
    /// Where its geometry is, for every ray.
    pub fn new(bottom: &'a AccelerationStructure) -> Self {
        let rows = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]];
        Self {
            bottom,
            rows,
            custom_index: 0,
            mask: u8::MAX,
            hit_record: 0,
            flags: Default::default(),
        }
    }

    /// From the geometry to the world: the images of the three axes, and then the translation. That is
    /// what `to_cols_array_2d` of glam's `Affine3A` gives.
    pub fn transform(self, columns: [[f32; 3]; 4]) -> Self {
        Self { rows: [0, 1, 2].map(|row| columns.map(|column| column[row])), ..self }
    }

    /// A number of 24 bits that shaders can read at a hit.
    pub fn custom_index(self, custom_index: u32) -> Self {
        Self { custom_index, ..self }
    }

    /// Only a ray whose mask shares a bit with this one can hit it.
    pub fn mask(self, mask: u8) -> Self {
        Self { mask, ..self }
    }

    /// The first of its hit records in a [`ShaderBindingTable`](crate::safe::ShaderBindingTable). It
    /// has 24 bits, and is trusted as any index is.
    pub fn hit_record(self, hit_record: u32) -> Self {
        Self { hit_record, ..self }
    }

    /// How it is culled, and whether it is opaque whatever its geometry says.
    pub fn flags(self, flags: GeometryInstanceFlags) -> Self {
        Self { flags, ..self }
    }

    /// A `VkAccelerationStructureInstanceKHR`.
    pub(crate) fn checked(&self, context: &Context) -> Result<[u32; 16]> {
        let Self { bottom, rows, custom_index, mask, hit_record, flags } = *self;
        bottom.0.owned.belongs_to(context)?;
        ensure!(!bottom.0.is_top, "pInfos-12281", "{} is of the top level", bottom.0.owned);
        for (what, value) in [("custom_index", custom_index), ("hit_record", hit_record)] {
            ensure!(value < 1 << 24, "", "{what} is {value}, but has only 24 bits");
        }
        let forced = GeometryInstanceFlags::FORCE_OPAQUE | GeometryInstanceFlags::FORCE_NO_OPAQUE;
        ensure!(
            flags.0 < 2 * GeometryInstanceFlags::FORCE_NO_OPAQUE.0 && !flags.contains(forced),
            "",
            "the flags are {flags:?}, which contradict each other, or which the safe layer lacks"
        );
        let [a, b, c] = rows.map(|row| row.map(f64::from));
        let minor = |left: usize, right: usize| b[left] * c[right] - b[right] * c[left];
        let determinant = a[0] * minor(1, 2) - a[1] * minor(0, 2) + a[2] * minor(0, 1);
        ensure!(
            determinant != 0.0 && rows.as_flattened().iter().all(|value| value.is_finite()),
            "VkTransformMatrixKHR-matrix-03799",
            "the transform has no inverse"
        );
        let mut raw = raw::VkAccelerationStructureInstanceKHR::default();
        (raw.transform.matrix, raw.accelerationStructureReference) = (rows, bottom.0.address);
        raw.set_instanceCustomIndex(custom_index);
        raw.set_mask(mask.into());
        raw.set_instanceShaderBindingTableRecordOffset(hit_record);
        raw.set_flags(flags);
        // SAFETY: the struct is 64 bytes of numbers, with no padding.
        Ok(unsafe {
            std::mem::transmute::<raw::VkAccelerationStructureInstanceKHR, [u32; 16]>(raw)
        })
    }
}

/// What an [`AccelerationStructure`] is built from. A slice, an array or a vector of [`Geometry`]
/// converts into it for the bottom level, and one of [`GeometryInstance`] for the top.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum StructureSource<'a> {
    /// Either triangles or boxes.
    Geometries(&'a [Geometry<'a>]),
    /// Bottom-level structures.
    Instances(&'a [GeometryInstance<'a>]),
}

macro_rules! conversions {
    ($($variant:ident $element:ident),*) => {$(
        impl<'a> From<&'a [$element<'a>]> for StructureSource<'a> {
            fn from(all: &'a [$element<'a>]) -> Self {
                Self::$variant(all)
            }
        }

        impl<'a, const N: usize> From<&'a [$element<'a>; N]> for StructureSource<'a> {
            fn from(all: &'a [$element<'a>; N]) -> Self {
                Self::$variant(all)
            }
        }

        impl<'a> From<&'a Vec<$element<'a>>> for StructureSource<'a> {
            fn from(all: &'a Vec<$element<'a>>) -> Self {
                Self::$variant(all)
            }
        }
    )*};
}

conversions!(Geometries Geometry, Instances GeometryInstance);

/// A source that was checked, as the driver takes it. Instances have no address yet.
#[derive(Default)]
pub(crate) struct Described<'a> {
    pub is_top: bool,
    pub geometries: Vec<VkAccelerationStructureGeometryKHR>,
    pub shapes: Vec<Shape>,
    pub buffers: Vec<(&'a Buffer, Range<u64>)>,
}

impl<'a> Described<'a> {
    pub fn new(context: &Context, source: StructureSource<'a>) -> Result<Self> {
        let geometries = match source {
            StructureSource::Instances(all) => {
                return Self::instances(context, check::count("the source", all)?);
            }
            StructureSource::Geometries(all) => all,
        };
        context.require_structures()?;
        let (limits, mut all) = (&context.later_limits, Self::default());
        let (count, most) = (geometries.len() as u64, limits.max_geometries.min(u32::MAX.into()));
        ensure!(
            (1..=most).contains(&count),
            "VkAccelerationStructureBuildGeometryInfoKHR-type-03793",
            "there are {count} geometries, but must be 1 to {most}"
        );
        for (at, one) in geometries.iter().enumerate() {
            one.add_to(context, &mut all)
                .map_err(|error| error.about(format_args!("geometry {at}")))?;
        }
        let (count, most) = (
            all.shapes.iter().map(|one| u64::from(one.primitives)).sum::<u64>(),
            limits.max_primitives,
        );
        ensure!(count <= most, "", "there are {count} primitives, but maxPrimitiveCount is {most}");
        Ok(all)
    }

    pub fn instances(context: &Context, count: u32) -> Result<Self> {
        context.require_structures()?;
        let most = context.later_limits.max_instances;
        ensure!(
            u64::from(count) <= most,
            "vkGetAccelerationStructureBuildSizesKHR-pBuildInfo-03785",
            "there are {count} instances, but maxInstanceCount is {most}"
        );
        let mut geometry = VkAccelerationStructureGeometryKHR {
            geometryType: VkGeometryTypeKHR::INSTANCES,
            ..Default::default()
        };
        geometry.geometry.instances = Default::default();
        let shapes = vec![Shape { primitives: count, ..Shape::default() }];
        Ok(Self { is_top: true, geometries: vec![geometry], shapes, buffers: Vec::new() })
    }

    /// Returns the address and the size of the bytes.
    fn read(
        &mut self,
        context: &Context,
        (buffer, bytes): (&'a Buffer, Bounds),
        alignment: u64,
    ) -> Result<(raw::VkDeviceOrHostAddressConstKHR, u64)> {
        buffer.0.owned.belongs_to(context)?;
        buffer.0.check_usage(
            "the buffer",
            Geometry::USAGE,
            "vkCmdBuildAccelerationStructuresKHR-geometry-03673",
        )?;
        let bytes = bytes.within("the range", buffer.size(), "")?;
        let address = buffer.device_address()? + bytes.start;
        check::aligned("the address of the range", address, alignment, "")?;
        let len = bytes.end - bytes.start;
        self.buffers.push((buffer, bytes));
        Ok((raw::VkDeviceOrHostAddressConstKHR { deviceAddress: address }, len))
    }

    fn push(&mut self, geometry: VkAccelerationStructureGeometryKHR, shape: Shape) -> Result<()> {
        ensure!(
            self.geometries.first().is_none_or(|first| first.geometryType == geometry.geometryType),
            "VkAccelerationStructureBuildGeometryInfoKHR-type-03792",
            "one structure cannot have both triangles and boxes"
        );
        self.geometries.push(geometry);
        self.shapes.push(shape);
        Ok(())
    }
}
