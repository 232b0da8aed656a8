//! Runs every row under the validation layer, and compares what the libraries computed.

use vulkane::safe::*;

use super::cases::{self, Case, Shape};
use crate::Result;
use crate::gpu::{RawCommands, to_ash};
use crate::validation::take_messages;

/// Lavapipe maps memory for each bind with a dynamic offset until the submission ends, and crashes
/// when that reaches Linux's usual limit of 65,530 mappings.
const MOST_DRAWS: usize = 30_000;

pub fn run(cases: impl Iterator<Item = Case>) -> Result {
    see_a_planted_hazard()?;
    for mut case in cases {
        if let Shape::Scene(size) = &mut case.shape
            && size.draws > MOST_DRAWS
        {
            println!("{}: {MOST_DRAWS} draws in place of {}, for lavapipe", case.name, size.draws);
            size.draws = MOST_DRAWS;
        }
        let outcome = compare_outputs(&case);
        // The case's devices are gone by now, so these include what it leaked.
        if let [first, ..] = &take_messages()[..] {
            return Err(format!("the validation layer objects to {:?}: {first}", case.name).into());
        }
        println!("{}: no validation message, {}", case.name, outcome?);
    }
    Ok(())
}

/// The second frame of a row shows the barriers between frames.
fn compare_outputs(case: &Case) -> Result<String> {
    let mut outputs = Vec::new();
    for mut row in case.rows()? {
        (0..2).try_for_each(|_| row.frames.frame())?;
        row.frames.rest()?;
        outputs.push(row.frames.output()?);
    }
    let names: Vec<&str> = case.libraries.iter().map(|library| library.name()).collect();
    let first = &outputs[0];
    if first.iter().all(|word| *word == first[0]) {
        return Err(format!("{}, {} left no trace in its output", case.name, names[0]).into());
    }
    if let Some(at) = outputs.iter().position(|output| output != first) {
        return Err(format!("in {:?}, {} and {} differ", case.name, names[0], names[at]).into());
    }
    let set = first.iter().filter(|word| **word != 0).count();
    Ok(format!("one result with {set} words that are not 0, from {}", names.join(", ")))
}

/// Shows that synchronization validation is on, and that its messages are heard.
fn see_a_planted_hazard() -> Result {
    let gpu = cases::gpu()?;
    let buffer = gpu.device.queue().upload_buffer(&[0u32], BufferUsage::TRANSFER_DST)?;
    // SAFETY: the buffer outlives the run. Without a barrier, only its contents are undefined.
    RawCommands::new(&gpu)?.run(|device, commands| unsafe {
        device.cmd_fill_buffer(commands, to_ash(buffer.raw()), 0, 4, 1);
        device.cmd_fill_buffer(commands, to_ash(buffer.raw()), 0, 4, 2);
    })?;
    match take_messages().iter().any(|message| message.contains("SYNC-HAZARD-WRITE-AFTER-WRITE")) {
        true => Ok(()),
        false => Err("the validation layer did not report two fills without a barrier".into()),
    }
}
