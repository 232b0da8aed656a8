//! What reflection tells of naga's output.

use vulkane::safe::*;

use crate::rig::refused;
use crate::support::{Listing, accesses, builds, copier, entry};

#[test]
fn each_entry_point_has_only_what_it_uses() {
    let scene = &builds("scene.wgsl")[0];
    let (place, paint) = (entry(scene, "place"), entry(scene, "paint"));
    assert_eq!((place.stage, paint.stage), (ShaderStage::VERTEX, ShaderStage::FRAGMENT));
    assert_eq!(accesses(place), ["camera:r"]);
    assert_eq!(accesses(paint), ["colors:r", "bilinear:r", "depths:r", "nearer:r"]);
    assert_eq!((&place.push_constants, &paint.push_constants), (&None, &Some(0..20)));
    assert_eq!(place.inputs.iter().map(|input| input.location).collect::<Vec<_>>(), [0, 3]);
    assert_eq!(place.workgroup_size, None);
    assert_eq!(paint.bindings[0].samplers, [(1, 1)]);
    assert_eq!(paint.bindings[2].samplers, [(1, 3)]);
    assert!(paint.bindings[2].image.unwrap().compared);
}

#[test]
fn access_is_what_the_code_does_and_not_what_it_may() {
    let reduce = &builds("reduce.wgsl")[0];
    let (sum, show) = (entry(reduce, "sum"), entry(reduce, "show"));
    assert_eq!(accesses(sum), ["numbers:r", "total:rw"]);
    assert_eq!(accesses(show), ["total:r", "picture:w"]);
    assert_eq!((sum.workgroup_size, sum.workgroup_memory), (Some([64, 1, 1]), 256));
    assert_eq!((show.workgroup_size, show.workgroup_memory), (Some([8, 8, 1]), 0));
    assert_eq!(show.bindings[1].image.unwrap().format, Format::R8G8B8A8_UNORM);
    assert!(reduce.capabilities().any(|name| name == "GroupNonUniformArithmetic"));
}

#[test]
fn an_unknown_instruction_may_read_and_write_what_it_names() {
    const LOAD: u32 = 61;
    let mut listing = Listing::of(&copier());
    let accesses =
        |words: &[u32]| accesses(&Reflection::from_spirv(words).unwrap().entry_points()[0]);
    assert_eq!(accesses(&listing.words()), ["source:r", "copy:w"]);

    let id = listing.new_id();
    listing.instructions.insert(listing.find(&[54]), vec![0xFFF0, id, 1, 2, 3]);
    assert_eq!(accesses(&listing.words()), ["source:r", "copy:w"]);

    let load = listing.find(&[LOAD]);
    listing.instructions[load][0] = 0xFFF1;
    assert_eq!(accesses(&listing.words()), ["source:rw", "copy:w"]);
}

#[test]
fn a_pointer_is_followed_backwards_through_a_loop() {
    const ACCESS_CHAIN: u32 = 65;
    const PHI: u32 = 245;
    let mut listing = Listing::of(&copier());
    let load = listing.find(&[61]);
    let pointer = listing.instructions[load][3];
    let chain =
        listing.instructions.iter().position(|it| it[0] == ACCESS_CHAIN && it[2] == pointer);
    let (chain, merged) = (chain.unwrap(), listing.new_id());
    let (pointer_type, label) =
        (listing.instructions[chain][1], listing.instructions[listing.find(&[248])][1]);
    listing.instructions[load][3] = merged;
    listing.instructions.insert(chain, vec![PHI, pointer_type, merged, pointer, label]);
    let reflection = Reflection::from_spirv(&listing.words()).unwrap();
    assert_eq!(accesses(&reflection.entry_points()[0]), ["source:r", "copy:w"]);
}

#[test]
fn a_decoration_reaches_its_targets_through_a_group() {
    const SET: u32 = 34;
    let mut listing = Listing::of(&copier());
    let is_set = |it: &Vec<u32>| it[0] == 71 && it[2] == SET;
    let targets: Vec<_> =
        listing.instructions.extract_if(.., |it| is_set(it)).map(|it| it[1]).collect();
    refused(Reflection::from_spirv(&listing.words()), "\"source\"");

    let (group, at) = (listing.new_id(), listing.find(&[71]));
    let grouped = [vec![71, group, SET, 6], vec![73, group], [&[74, group], &targets[..]].concat()];
    listing.instructions.splice(at..at, grouped);
    let reflection = Reflection::from_spirv(&listing.words()).unwrap();
    let sets: Vec<_> = reflection.entry_points()[0].bindings.iter().map(|of| of.set).collect();
    assert_eq!(sets, [6, 6]);
}

#[test]
fn bytes_may_have_either_order_and_any_alignment() {
    let words = copier();
    let expected = Reflection::from_spirv(&words).unwrap();
    for order in [u32::to_le_bytes, u32::to_be_bytes] {
        let bytes: Vec<u8> = [0].into_iter().chain(words.iter().copied().flat_map(order)).collect();
        let found = Reflection::from_bytes(&bytes[1..]).unwrap();
        assert_eq!(found.entry_points(), expected.entry_points());
        refused(Reflection::from_bytes(&bytes[1..bytes.len() - 1]), "no multiple of 4");
    }
    refused(Reflection::from_bytes(b"#version 450\n"), "source is compiled first");
    refused(expected.specialize(1, &[]), "no entry point 1");
}
