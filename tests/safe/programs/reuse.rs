//! Random programs whose encoders are recorded once, and submitted in a random order many times.

use super::*;

#[test]
fn reusable_encoders_match_the_model_in_any_order() {
    for (series, new) in [(12, discrete as fn(_) -> _), (13, vulkan_1_0)] {
        let gpu = new(features());
        let world = World::new(&gpu);
        for seed in seeds(series).step_by(2) {
            let mut dice = Dice::new(seed, world.abilities);
            let mut parts = dice.program();
            parts.retain(|part| matches!(part, Part::Encoded { .. }));
            parts.truncate(5);
            let recorder = Recorder::new(&world, false);
            let record = |part: &Part| {
                let Part::Encoded { steps, .. } = part else { unreachable!() };
                recorder.record(world.queue_of(part).reusable_encoder().unwrap(), steps).commands
            };
            let recorded: Vec<CommandBuffer> = parts.iter().map(record).collect();
            drop(recorder);

            // The first part gives every cell its value.
            let order: Vec<usize> =
                (0..12).map(|turn| turn.min(1) * dice.below(parts.len())).collect();
            gpu.sim().hold();
            for &at in &order {
                world.queue_of(&parts[at]).submit(&[&recorded[at]], None).unwrap();
                while gpu.sim().held() > 3 {
                    gpu.sim().release_one();
                }
            }
            drop(recorded);
            let wait = world.start_reading();
            gpu.sim().release();
            let right = Values::after(order.iter().map(|&at| &parts[at]));
            assert_computed_eq!(wait(), right, "seed {seed:#x}");
            gpu.machine.assert_silent(&format!("seed {seed:#x}"));
        }
    }
}
