//! What the registry says about a format.

use crate::raw::tables::FormatRow;
pub(crate) use crate::raw::tables::Numeric;
use crate::safe::{Format, ImageAspect};

impl Format {
    /// The bytes of one texel, or of one block of a compressed format. `None` for `UNDEFINED` and
    /// for a format that the registry lacks.
    pub const fn block_size(self) -> Option<u32> {
        if let Some(row) = FormatRow::of(self) { Some(row.block_size) } else { None }
    }

    /// The texels of one block: `[1, 1, 1]` unless the format is compressed or subsampled.
    pub fn block_extent(self) -> [u32; 3] {
        FormatRow::of(self).map_or([1; 3], |row| row.block_extent)
    }

    /// Whether it is block compressed.
    pub fn is_compressed(self) -> bool {
        FormatRow::of(self).is_some_and(|row| row.is_compressed)
    }

    /// Colour, or else depth, stencil or both.
    pub fn aspects(self) -> ImageAspect {
        match FormatRow::of(self).map(|row| (row.depth_bits > 0, row.stencil_bits > 0)) {
            Some((true, true)) => ImageAspect::DEPTH | ImageAspect::STENCIL,
            Some((true, false)) => ImageAspect::DEPTH,
            Some((false, true)) => ImageAspect::STENCIL,
            _ => ImageAspect::COLOR,
        }
    }
}

impl Format {
    /// The bits of each component, in the order in which a shader sees them. A compressed format
    /// has none.
    pub(crate) fn component_bits(self) -> &'static [u32] {
        FormatRow::of(self).map_or(&[], |row| row.component_bits)
    }

    /// The locations of a vertex attribute. Three or four numbers of 64 bits take two.
    pub(crate) const fn vertex_locations(self) -> u32 {
        if matches!(self.block_size(), Some(17..)) { 2 } else { 1 }
    }

    /// What the address of a vertex attribute is a multiple of.
    pub(crate) fn attribute_alignment(self) -> u32 {
        match FormatRow::of(self) {
            Some(row) if row.is_packed => row.block_size,
            _ => self.component_bits().first().map_or(1, |bits| bits.div_ceil(8)),
        }
    }
}

impl FormatRow {
    pub fn numeric_type(&self) -> Numeric {
        self.numeric
    }

    /// How many components a shader must give to write a texel. Alpha is the fourth, even where it
    /// stands alone.
    pub fn written_components(&self) -> usize {
        if self.is_alpha_only { 4 } else { self.component_bits.len() }
    }

    /// The bytes of a block of one aspect in a buffer. 24 bits of depth take four.
    pub fn bytes_in_buffer(&self, aspect: ImageAspect) -> u32 {
        match aspect {
            ImageAspect::DEPTH => self.depth_bits.next_power_of_two() / 8,
            ImageAspect::STENCIL => self.stencil_bits / 8,
            _ => self.block_size,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(format: Format) -> &'static FormatRow {
        FormatRow::of(format).unwrap()
    }

    #[test]
    fn components_are_in_the_order_of_a_shader_without_padding_or_exponent() {
        for (format, bits) in [
            (Format::R8_UNORM, &[8][..]),
            (Format::B5G6R5_UNORM_PACK16, &[5, 6, 5]),
            (Format::A2B10G10R10_UINT_PACK32, &[10, 10, 10, 2]),
            (Format::A2R10G10B10_UNORM_PACK32, &[10, 10, 10, 2]),
            (Format::B10G11R11_UFLOAT_PACK32, &[11, 11, 10]),
            (Format::E5B9G9R9_UFLOAT_PACK32, &[9, 9, 9]),
            (Format::R10X6G10X6_UNORM_2PACK16, &[10, 10]),
            (Format::R64G64_SFLOAT, &[64, 64]),
            (Format::X8_D24_UNORM_PACK32, &[24]),
            (Format::D32_SFLOAT_S8_UINT, &[32, 8]),
            (Format::BC7_UNORM_BLOCK, &[]),
            (Format::EAC_R11_UNORM_BLOCK, &[]),
        ] {
            assert_eq!(format.component_bits(), bits, "{format:?}");
            assert_eq!(row(format).written_components(), bits.len(), "{format:?}");
        }
        assert!(Format::UNDEFINED.component_bits().is_empty());
    }

    #[test]
    #[cfg(vk_has = "VK_KHR_maintenance5")]
    fn alpha_alone_is_written_as_the_fourth_component() {
        let alpha = row(Format::A8_UNORM);
        assert_eq!((alpha.is_alpha_only, alpha.written_components()), (true, 4));
        assert_ne!(alpha.compatibility_class, row(Format::R8_UNORM).compatibility_class);
        assert!(!row(Format::A8B8G8R8_UNORM_PACK32).is_alpha_only);
    }

    #[test]
    fn an_attribute_is_aligned_to_a_component_or_to_all_that_is_packed() {
        for (format, bytes) in [
            (Format::R8G8B8A8_UNORM, 1),
            (Format::A8B8G8R8_UNORM_PACK32, 4),
            (Format::R5G6B5_UNORM_PACK16, 2),
            (Format::R16G16B16_SFLOAT, 2),
            (Format::R32G32B32_SFLOAT, 4),
            (Format::R64G64B64A64_SINT, 8),
            (Format::UNDEFINED, 1),
        ] {
            assert_eq!(format.attribute_alignment(), bytes, "{format:?}");
        }
    }

    #[test]
    fn only_integer_formats_are_not_read_as_floats() {
        for (format, numeric) in [
            (Format::R8_USCALED, Numeric::Float),
            (Format::A8B8G8R8_SRGB_PACK32, Numeric::Float),
            (Format::D24_UNORM_S8_UINT, Numeric::Float),
            (Format::A2B10G10R10_SINT_PACK32, Numeric::Signed),
            (Format::R64_UINT, Numeric::Unsigned),
            (Format::S8_UINT, Numeric::Unsigned),
        ] {
            assert_eq!(row(format).numeric_type(), numeric, "{format:?}");
        }
    }

    #[test]
    fn a_class_joins_the_formats_that_can_view_each_other() {
        for (a, b, is_shared) in [
            (Format::R8G8B8A8_SRGB, Format::R32_UINT, true),
            (Format::R8G8B8A8_SRGB, Format::R16_UINT, false),
            (Format::R32_SFLOAT, Format::D32_SFLOAT, false),
            (Format::BC7_UNORM_BLOCK, Format::BC7_SRGB_BLOCK, true),
            (Format::BC1_RGB_UNORM_BLOCK, Format::BC1_RGBA_UNORM_BLOCK, false),
        ] {
            let shares = row(a).compatibility_class == row(b).compatibility_class;
            assert_eq!(shares, is_shared, "{a:?} and {b:?}");
        }
    }

    #[test]
    fn only_the_first_pvrtc_needs_powers_of_two() {
        let formats = [
            Format::PVRTC1_4BPP_SRGB_BLOCK_IMG,
            Format::PVRTC2_4BPP_SRGB_BLOCK_IMG,
            Format::R8_UNORM,
        ];
        assert_eq!(formats.map(|format| row(format).needs_powers_of_two), [true, false, false]);
    }

    #[test]
    fn an_aspect_has_its_own_size_in_a_buffer() {
        for (format, aspect, bytes) in [
            (Format::D32_SFLOAT_S8_UINT, ImageAspect::DEPTH, 4),
            (Format::D32_SFLOAT_S8_UINT, ImageAspect::STENCIL, 1),
            (Format::D24_UNORM_S8_UINT, ImageAspect::DEPTH, 4),
            (Format::D16_UNORM_S8_UINT, ImageAspect::DEPTH, 2),
            (Format::R8G8B8_UNORM, ImageAspect::COLOR, 3),
            (Format::BC1_RGB_UNORM_BLOCK, ImageAspect::COLOR, 8),
        ] {
            assert!(format.aspects().contains(aspect));
            assert_eq!(FormatRow::of(format).unwrap().bytes_in_buffer(aspect), bytes, "{format:?}");
        }
    }
}
