//! `<format>` elements.

use super::ast::{Component, Definition, Format};
use super::element::Element;
use crate::error::Result;

pub(super) fn format<'s>(element: Element<'_, 's>) -> Option<Definition<'s, Format>> {
    Some(element.define(element.name()?, body(element)))
}

fn body(element: Element<'_, '_>) -> Result<Format> {
    let mut block_extent = [1; 3];
    for (side, text) in block_extent.iter_mut().zip(element.list("blockExtent")) {
        *side = element.parse_number("blockExtent", text)?;
    }
    let block_size = element.number("blockSize")?.unwrap_or_default();
    if block_size == 0 || block_extent.contains(&0) {
        return Err(element.origin().error("a format has an empty block"));
    }
    Ok(Format {
        class: element.text_of("class").unwrap_or_default(),
        block_size,
        block_extent,
        compressed: element.attribute("compressed").is_some(),
        chroma: element.attribute("chroma").is_some(),
        packed: element.attribute("packed").is_some(),
        components: element.named("component").map(component).collect(),
    })
}

fn component(element: Element<'_, '_>) -> Component {
    Component {
        name: element.name().unwrap_or_default(),
        bits: element.attribute("bits").and_then(|bits| bits.parse().ok()).unwrap_or_default(),
        numeric: element.text_of("numericFormat").unwrap_or_default(),
    }
}
