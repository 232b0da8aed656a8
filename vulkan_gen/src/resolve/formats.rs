//! What the texels of each format are like.
//!
//! Registries before 1.2.199 have no table of formats, so a format that the table lacks is read
//! from its name, which the specification builds by fixed rules.

use std::collections::{BTreeMap, HashMap};

use super::index::vulkan;
use super::model::{Channel, Format, Numeric, Type};
use crate::error::Result;
use crate::parse::ast::{self, Registry};

pub(super) fn all(
    main: &Registry<'_>,
    types: &BTreeMap<String, Type>,
) -> Result<BTreeMap<i128, Format>> {
    let mut formats = BTreeMap::new();
    let Some(Type::Enumeration(enumeration)) = types.get("VkFormat") else { return Ok(formats) };
    let table: HashMap<&str, _> = vulkan(&main.formats).map(|f| (f.name.as_str(), f)).collect();
    for enumerant in &enumeration.values {
        if let Some(definition) = table.get(enumerant.name.as_str()) {
            formats.insert(enumerant.value, from_table(definition.body()?));
        } else if let Some(format) = from_name(&enumerant.name) {
            formats.entry(enumerant.value).or_insert(format);
        }
    }
    Ok(formats)
}

fn from_table(format: &ast::Format) -> Format {
    let sized = format.components.iter().filter(|_| !format.compressed);
    let components = sized.filter_map(|c| Some((channel(c.name.parse().ok()?)?, c.bits)));
    // Alpha is linear even in an sRGB format, and some formats list it first.
    let leading = format.components.iter().min_by_key(|component| component.name == "A");
    Format {
        class: format.class.clone(),
        block_size: format.block_size,
        block_extent: format.block_extent,
        compressed: format.compressed,
        chroma: format.chroma,
        packed: format.packed,
        components: components.collect(),
        numeric: leading.map_or(Numeric::Float, |c| numeric(&c.numeric)),
    }
}

/// Padding (`X`) and a shared exponent (`E`) are not components.
fn channel(letter: char) -> Option<Channel> {
    Some(match letter {
        'R' => Channel::Red,
        'G' => Channel::Green,
        'B' => Channel::Blue,
        'A' => Channel::Alpha,
        'D' => Channel::Depth,
        'S' => Channel::Stencil,
        _ => return None,
    })
}

fn numeric(word: &str) -> Numeric {
    match word {
        "SINT" => Numeric::Signed,
        "UINT" => Numeric::Unsigned,
        _ => Numeric::Float,
    }
}

const NUMERICS: [&str; 9] =
    ["UNORM", "SNORM", "USCALED", "SSCALED", "UINT", "SINT", "UFLOAT", "SFLOAT", "SRGB"];

fn from_name(name: &str) -> Option<Format> {
    let words: Vec<&str> = name.strip_prefix("VK_FORMAT_")?.split('_').collect();
    let numeric_at = words.iter().position(|word| NUMERICS.contains(word))?;
    let stem = &words[..numeric_at];
    let mut format = Format {
        class: stem.join("_"),
        block_size: 0,
        block_extent: [1; 3],
        compressed: words.contains(&"BLOCK"),
        chroma: stem.iter().any(|word| matches!(*word, "420" | "422" | "444"))
            || is_padded_colour(name),
        packed: words.iter().any(|word| word.contains("PACK")),
        components: BTreeMap::new(),
        numeric: numeric(words[numeric_at]),
    };
    if format.compressed {
        (format.block_size, format.block_extent) = compressed_block(stem)?;
        return Some(format);
    }

    let mut total = 0;
    for (letter, bits) in words.iter().filter_map(|word| components(word)).flatten() {
        total += u32::from(bits);
        format.components.extend(channel(letter).map(|channel| (channel, bits.into())));
    }
    format.block_size = total / 8;
    if stem.contains(&"422") && !stem.iter().any(|word| word.ends_with("PLANE")) {
        format.block_extent[0] = 2;
    }
    format.class = match (format.bits(Channel::Depth), format.bits(Channel::Stencil)) {
        (0, 0) if format.chroma => format.class,
        (0, 0) => format!("{total}-bit"),
        (depth, stencil) => format!("D{depth}S{stencil}"),
    };
    (format.block_size > 0).then_some(format)
}

/// A core format of four padded components is 4:4:4, though no word says so. A vendor's is not.
fn is_padded_colour(name: &str) -> bool {
    name.ends_with("_4PACK16") && name.contains('X')
}

/// `R10X6G10X6` as its letters and widths.
fn components(mut word: &str) -> Option<Vec<(char, u8)>> {
    let mut components = Vec::new();
    while let Some(letter) = word.chars().next() {
        let rest = word.strip_prefix(['R', 'G', 'B', 'A', 'D', 'S', 'E', 'X'])?;
        word = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        components.push((letter, rest[..rest.len() - word.len()].parse().ok()?));
    }
    Some(components)
}

fn compressed_block(stem: &[&str]) -> Option<(u32, [u32; 3])> {
    Some(match stem {
        ["BC1" | "BC4", ..] | ["ETC2", "R8G8B8" | "R8G8B8A1"] | ["EAC", "R11"] => (8, [4, 4, 1]),
        ["BC2" | "BC3" | "BC5" | "BC6H" | "BC7" | "ETC2" | "EAC", ..] => (16, [4, 4, 1]),
        ["PVRTC1" | "PVRTC2", "2BPP"] => (8, [8, 4, 1]),
        ["PVRTC1" | "PVRTC2", "4BPP"] => (8, [4, 4, 1]),
        ["ASTC", sides] => {
            let mut extent = [1; 3];
            for (side, text) in extent.iter_mut().zip(sides.split('x')) {
                *side = text.parse().ok().filter(|&side| side > 0)?;
            }
            (16, extent)
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::{parse, source::Source};

    #[test]
    fn names_say_what_the_table_says() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../spec/registry/Vulkan-Docs/xml/vk.xml");
        let source = Source::read(Path::new(path)).unwrap();
        let registry = parse::registry(&source).unwrap();
        let mut compared = 0;
        for definition in &registry.formats {
            let Some(derived) = from_name(&definition.name) else { continue };
            let listed = from_table(definition.body().unwrap());
            assert_eq!(
                Format { class: listed.class.clone(), ..derived },
                listed,
                "{}",
                definition.name
            );
            compared += 1;
        }
        assert!(compared > 280, "only {compared} names were understood");
    }
}
