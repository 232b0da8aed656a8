//! Words that are not a module are an error, and never a panic.

use std::env;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use vulkane::safe::Reflection;

use crate::rig::refused;
use crate::support::{Listing, copier, corpus};

const MEMORY_MODEL: u32 = 14;
const ENTRY_POINT: u32 = 15;
const EXECUTION_MODE: u32 = 16;
const TYPE_INT: u32 = 21;
const TYPE_ARRAY: u32 = 28;
const TYPE_STRUCT: u32 = 30;
const FUNCTION: u32 = 54;
const FUNCTION_CALL: u32 = 57;
const LOAD: u32 = 61;
const STORE: u32 = 62;
const RETURN: u32 = 253;

#[track_caller]
fn refused_after(words: &str, edit: impl FnOnce(&mut Listing)) {
    let mut listing = Listing::of(&copier());
    edit(&mut listing);
    refused(Reflection::from_spirv(&listing.words()), words);
}

/// Edits the first instruction of an opcode.
#[track_caller]
fn refused_with(words: &str, opcode: u32, edit: impl FnOnce(&mut Vec<u32>)) {
    refused_after(words, |listing| {
        let at = listing.find(&[opcode]);
        edit(&mut listing.instructions[at]);
    });
}

#[test]
fn a_bad_header_is_named() {
    refused(Reflection::from_spirv(&[]), "0 words");
    refused_after("magic number", |it| it.header[0] = 0);
    refused_after("other byte order", |it| it.header[0] = it.header[0].swap_bytes());
    refused_after("not 1.x", |it| it.header[1] = 0x0002_0000);
    refused_after("ID bound", |it| it.header[3] = u32::MAX);
    refused_after("IDs lie in 1..3", |it| it.header[3] = 3);
    refused_after("reserved word", |it| it.header[4] = 1);
}

#[test]
fn a_bad_instruction_is_named() {
    refused(Reflection::from_spirv(&[copier(), vec![0]].concat()), "has no length");
    refused_with("wrong number of operands", STORE, |it| it.truncate(2));
    refused_with("wrong number of operands", RETURN, |it| it.push(1));
    refused_with("wrong number of operands", ENTRY_POINT, |it| it.truncate(4));
    refused_with("%9999, which nothing defines", STORE, |it| it[2] = 9999);
    refused_with("a second time", LOAD, |it| it[2] = it[3]);
    refused_with("which is no type", LOAD, |it| it[1] = it[3]);
    refused_with("which is no function", FUNCTION_CALL, |it| it[3] = it[1]);
    refused_with("0 bits", TYPE_INT, |it| it[2] = 0);
    refused_with("before it is defined", TYPE_STRUCT, |it| it[2] = it[1]);
    refused_with("no integer constant", TYPE_ARRAY, |it| it[3] = it[2]);
    refused_with("not UTF-8", ENTRY_POINT, |it| it[3] = u32::MAX);
}

#[test]
fn a_missing_or_misplaced_part_is_named() {
    for (opcode, words) in [
        (MEMORY_MODEL, "0 memory models"),
        (ENTRY_POINT, "no entry point"),
        (EXECUTION_MODE, "no workgroup size"),
        (RETURN, "lacks a part"),
    ] {
        refused_after(words, |it| drop(it.instructions.remove(it.find(&[opcode]))));
    }
    refused_after("after the section", |it| {
        it.instructions.insert(it.find(&[FUNCTION]), vec![17, 1])
    });
    refused_after("outside every block", |it| it.instructions.push(vec![RETURN]));
    refused_after("two entry points", |it| {
        let at = it.find(&[ENTRY_POINT]);
        it.instructions.insert(at, it.instructions[at].clone());
    });
    refused_after("calls itself", |it| {
        let (entry, call) = (it.find(&[ENTRY_POINT]), it.find(&[FUNCTION_CALL]));
        it.instructions[call][3] = it.instructions[entry][2];
    });
}

/// glslang 12 writes this for `&&` between specialization constants in the length of an array.
#[test]
fn a_constant_cannot_depend_on_code() {
    const SPEC_CONSTANT_OP: u32 = 52;
    const NOT: u32 = 200;
    refused_after("before it is defined", |it| {
        let (load, id) = (it.instructions[it.find(&[LOAD])].clone(), it.new_id());
        it.instructions
            .insert(it.find(&[FUNCTION]), vec![SPEC_CONSTANT_OP, load[1], id, NOT, load[2]]);
    });
}

#[test]
fn deep_nesting_does_not_exhaust_the_stack() {
    refused_after("nested more than", |it| {
        let (mut inner, at) = (it.instructions[it.find(&[TYPE_INT])][1], it.find(&[FUNCTION]));
        let nest = (0..100_000).map(|_| {
            let outer = it.new_id();
            vec![TYPE_STRUCT, outer, std::mem::replace(&mut inner, outer)]
        });
        let nest: Vec<_> = nest.collect();
        it.instructions.splice(at..at, nest);
    });
}

#[test]
fn a_module_that_is_cut_off_anywhere_is_refused() {
    let words = copier();
    for len in 0..words.len() {
        refused(Reflection::from_spirv(&words[..len]), "malformed");
    }
}

/// The kind of change, the instruction, the operand, and a number to change it with.
type Mutation = (u8, usize, usize, u32);

fn mutate(listing: &mut Listing, (kind, at, operand, number): Mutation) {
    let (count, bound) = (listing.instructions.len(), listing.header[3]);
    let (at, other) = (at % count, number as usize % count);
    let donor = listing.instructions[other].clone();
    let instruction = &mut listing.instructions[at];
    let operand = operand % instruction.len();
    match kind {
        0 => instruction[operand] = number,
        1 => instruction[operand] = number % bound,
        2 => instruction[operand] = [0, 1, 2, 3, 4, 64, 1 << 31, u32::MAX][number as usize % 8],
        3 => instruction[operand] ^= 1 << (number % 32),
        4 => instruction[operand] = donor[operand % donor.len()],
        5 => instruction.truncate(operand + 1),
        6 => instruction.push(number % bound),
        7 => listing.instructions.swap(at, other),
        8 => listing.instructions.insert(at, donor),
        _ => drop(listing.instructions.remove(at)),
    }
}

/// `VULKANE_FUZZ_CASES` makes it a long run.
#[test]
fn no_mutation_of_the_corpus_panics() {
    let cases = env::var("VULKANE_FUZZ_CASES").map_or(3000, |cases| cases.parse().unwrap());
    let listings: Vec<_> = corpus().iter().map(|each| Listing::of(&each.1)).collect();
    let mutations =
        prop::collection::vec((0..10u8, any::<usize>(), 0..64usize, any::<u32>()), 1..4);
    let values = prop::collection::vec((0..8u32, any::<u64>()), 0..3);
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..Config::default()
    };
    let accepted = std::cell::Cell::new(0);
    let inputs = (0..listings.len(), mutations, values);
    let outcome = TestRunner::new(config).run(&inputs, |(file, mutations, values)| {
        let mut listing = listings[file].clone();
        mutations.into_iter().for_each(|mutation| mutate(&mut listing, mutation));
        let Ok(reflection) = Reflection::from_spirv(&listing.words()) else { return Ok(()) };
        accepted.set(accepted.get() + 1);
        for (index, entry) in reflection.entry_points().iter().enumerate() {
            prop_assert!(entry.bindings.is_sorted_by_key(|of| (of.set, of.binding)));
            prop_assert!(entry.push_constants.as_ref().is_none_or(|range| !range.is_empty()));
            if let Ok(specialized) = reflection.specialize(index, &values) {
                prop_assert!(specialized.bindings.iter().all(|of| of.count != Some(0)));
            }
        }
        Ok(())
    });
    outcome.unwrap();
    println!("{} of {cases} mutants were accepted", accepted.get());
    // Otherwise the mutants would test only the first checks, or none of them.
    assert!((cases / 20..cases / 2).contains(&accepted.get()));
}
