//! Random programs of encoders, under synchronization validation and against a model on the CPU.
//!
//! `dice` makes a `program`, and `recorder` records it on the objects of a `world`. `values` says what
//! it must compute, `order` whether its barriers suffice, and `count` how many it needs.
//! `VULKANE_PROGRAMS` sets how many programs run on each device.

mod count;
mod dice;
mod order;
mod program;
mod recorder;
mod reuse;
mod values;
mod world;

use std::ops::Range;

use dice::{Dice, Mix};
use program::*;
use recorder::Recorder;
use values::Values;
use world::{World, features};

use crate::machines::{discrete, gpu_on, has, vulkan_1_0};
use crate::prelude::*;

/// Each `series` has seeds of its own.
fn seeds(series: u64) -> Range<u64> {
    let count = std::env::var("VULKANE_PROGRAMS").map_or(16, |count| count.parse().unwrap());
    series << 32..(series << 32) + count
}

/// When the submissions of a program run.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Pace {
    AtOnce,
    /// The oldest runs whenever more than this many are in flight.
    InFlight(usize),
    /// One queue runs nothing until the end, so the other overtakes it unless it waits.
    Stalled {
        side_queue: bool,
    },
}

const HELD: Pace = Pace::InFlight(usize::MAX);

impl World<'_> {
    fn queue_of(&self, part: &Part) -> Queue {
        match part {
            Part::Encoded { is_on_side_queue: true, .. } => self.side_queue(),
            _ => self.gpu.queue.clone(),
        }
    }

    /// The parts are recorded in the opposite order, half of them on another thread. Their bundles
    /// are dropped before they are submitted.
    fn record(&self, parts: &[Part]) -> Vec<Option<CommandBuffer>> {
        let recorder = Recorder::new(self, false);
        let of_part = |part: &Part| match *part {
            Part::Encoded { ref steps, .. } => {
                Some(recorder.record(self.queue_of(part).encoder().unwrap(), steps).commands)
            }
            Part::Explicit { to, value } => Some(self.gpu.record(|rec| {
                rec.barrier(MemoryBarrier::new());
                rec.fill_buffer(&self.buffers[to.buffer], to.bytes().start, 4, value);
            })),
            Part::Uploaded { .. } => None,
        };
        let record = |parts: &[Part]| parts.iter().rev().map(of_part).collect::<Vec<_>>();
        let (early, late) = parts.split_at(parts.len() / 2);
        std::thread::scope(|scope| {
            let late = scope.spawn(|| record(late));
            let early = record(early);
            [late.join().unwrap(), early].into_iter().flatten().rev().collect()
        })
    }

    /// Returns what the GPU has left. The dice decide which parts share a submission.
    fn run(&self, parts: &[Part], pace: Pace, dice: &mut Dice) -> Values {
        let (gpu, mut recorded) = (self.gpu, self.record(parts).into_iter().peekable());
        let mut gate = None;
        match pace {
            Pace::AtOnce => {}
            Pace::InFlight(_) => gpu.sim().hold(),
            Pace::Stalled { side_queue } => {
                let gate = gate.insert(Semaphore::timeline(&gpu.device, 0).unwrap());
                let queue = if side_queue { self.side_queue() } else { gpu.queue.clone() };
                let stall = SubmitInfo::new(&[]).wait_value(gate, 1, PipelineStage::ALL_COMMANDS);
                queue.submit_with(stall).unwrap();
            }
        }
        let mut batch: Vec<CommandBuffer> = Vec::new();
        for part in parts {
            if let Part::Uploaded { to, value } = *part {
                let mut uploader = Uploader::new(&gpu.queue, FlushingPolicy::new().max_bytes(256));
                uploader
                    .write_buffer(&self.buffers[to.buffer], to.bytes().start, &[value])
                    .unwrap();
            }
            batch.extend(recorded.next().unwrap());
            let (queue, next) = (self.queue_of(part), recorded.peek().and_then(Option::as_ref));
            if next.is_none_or(|next| next.family() != queue.family()) || dice.one_in(2) {
                queue.submit(&batch.iter().collect::<Vec<_>>(), None).unwrap();
                batch.clear();
            }
            while matches!(pace, Pace::InFlight(most) if gpu.sim().held() > most) {
                gpu.sim().release_one();
                gpu.device.poll().unwrap();
            }
        }
        let wait = self.start_reading();
        gate.inspect(|gate| gate.signal(1).unwrap());
        if let Pace::InFlight(_) = pace {
            gpu.sim().release();
        }
        wait()
    }
}

fn assert_programs_match(gpu: &Gpu, series: u64, paces: &[Pace]) {
    let world = World::new(gpu);
    for (seed, &pace) in seeds(series).zip(paces.iter().cycle()) {
        let mut dice = Dice::new(seed, world.abilities);
        let (parts, case) = (dice.program(), format!("seed {seed:#x} at the pace {pace:?}"));
        assert_computed_eq!(world.run(&parts, pace, &mut dice), Values::after(&parts), "{case}");
        gpu.machine.assert_silent(&case);
    }
}

#[test]
fn random_programs_match_the_model_on_the_driver() {
    let gpu = gpu_on(Machine::real(), features());
    if !has(&gpu, features()) {
        driver_lacks(&format!("{:?}", features().difference(gpu.device.features())));
    }
    assert_programs_match(&gpu, 0, &[Pace::AtOnce]);
}

#[test]
fn random_programs_match_the_model_with_frames_in_flight_on_two_queues() {
    let [main, side] = [false, true].map(|side_queue| Pace::Stalled { side_queue });
    assert_programs_match(&discrete(features()), 1, &[HELD, Pace::InFlight(2), main, side]);
}

#[test]
fn random_programs_match_the_model_on_vulkan_1_0() {
    assert_programs_match(&vulkan_1_0(features()), 2, &[HELD, Pace::InFlight(2)]);
}

/// Calls `check` with the accesses and the barriers of many encoders, which are not submitted.
fn for_each_encoder(mixes: &[Mix], check: impl Fn(u64, &[Vec<Access>], recorder::Recorded)) {
    let gpu = discrete(features());
    let world = World::new(&gpu);
    for (seed, &mix) in (3..11).flat_map(seeds).zip(mixes.iter().cycle()) {
        let mut dice = Dice::new(seed, world.abilities);
        let steps: Vec<Step> = (0..=seed % 3).flat_map(|_| dice.steps(mix, true)).collect();
        let recorded = Recorder::new(&world, true).record(gpu.queue.encoder().unwrap(), &steps);
        check(seed, &commands(&steps), recorded);
        gpu.machine.assert_silent(&format!("seed {seed:#x}"));
    }
}

const MOSTLY_EVERYTHING: &[Mix] =
    &[Mix::Everything, Mix::Everything, Mix::Everything, Mix::Kernels, Mix::Scenery];

#[test]
fn barriers_order_all_conflicts_on_buffers_also_through_a_table() {
    for_each_encoder(MOSTLY_EVERYTHING, |seed, commands, recorded| {
        assert_eq!(order::first_race(commands, &recorded.barriers), None, "seed {seed:#x}");
    });
}

#[test]
fn the_same_programs_have_hazards_without_their_barriers() {
    if !has_hazard_validation() {
        return;
    }
    // The layer repeats a message only so often, so each program has an instance of its own.
    for seed in 0..2 {
        let gpu = discrete(features());
        let world = World::new(&gpu);
        let mut dice = Dice::new(seed, world.abilities);
        gpu.sim().without_barriers(|| _ = world.run(&dice.program(), HELD, &mut dice));
        let messages = gpu.machine.take_messages();
        assert!(
            !messages.is_empty() && messages.iter().all(|id| id.starts_with("SYNC-HAZARD")),
            "{messages:?}"
        );
    }

    // A hazard between two submissions is seen too.
    let gpu = discrete(features());
    let (world, from, to) = (World::new(&gpu), Span::whole(0), Span::whole(1));
    let transfers = [Transfer::Fill { to: from, value: 1 }, Transfer::CopyBuffer { from, to }];
    let [first, second] = transfers.map(|transfer| {
        let encoder = gpu.queue.encoder().unwrap();
        Recorder::new(&world, false).record(encoder, &[Step::Transfer(transfer)]).commands
    });
    gpu.sim().without_barriers(|| gpu.queue.submit(&[&first, &second], None).unwrap());
    gpu.queue.wait_idle().unwrap();
    assert_eq!(gpu.machine.take_messages(), ["SYNC-HAZARD-READ-AFTER-WRITE"]);
}

/// So a library that leaves those barriers out is not blamed for it.
#[test]
fn the_layer_sees_no_hazard_between_dispatches_that_the_model_finds_independent() {
    let gpu = discrete(features());
    let world = World::new(&gpu);
    for seed in seeds(11) {
        let (mut dice, mut shaders) = (Dice::new(seed, world.abilities), Vec::new());
        let mut earlier: Vec<Access> = Vec::new();
        for shader in (0..100).map(|_| dice.dispatch(Mix::Kernels)) {
            let accesses = shader.accesses(PipelineStage2::COMPUTE_SHADER);
            if !accesses.iter().any(|one| earlier.iter().any(|other| one.conflicts_with(other))) {
                earlier.extend(accesses);
                shaders.push(shader);
            }
        }
        gpu.sim().without_barriers(|| {
            let (encoder, steps) = (gpu.queue.encoder().unwrap(), [Step::ComputePass(shaders)]);
            let recorded = Recorder::new(&world, false).record(encoder, &steps);
            gpu.queue.submit(&[&recorded.commands], None).unwrap();
        });
        gpu.queue.wait_idle().unwrap();
        gpu.machine.assert_silent(&format!("seed {seed:#x}"));
    }
}
