//! Frames through Vulkane: recorded, submitted and waited for.

use std::collections::VecDeque;

use vulkane::safe::*;

use super::content::Content;
use super::scene::Scene;
use super::{FRAMES_BEFORE, Frames};
use crate::Result;

/// Each frame has a new encoder, and is waited for.
pub struct Encoded {
    pub queue: Queue,
    pub content: Box<dyn Content>,
}

impl Frames for Encoded {
    fn frame(&mut self) -> Result {
        let mut encoder = self.queue.encoder()?;
        self.content.encode(&mut encoder)?;
        Ok(encoder.submit()?.wait()?)
    }

    fn output(&mut self) -> Result<Vec<u32>> {
        self.content.output().read(&self.queue)
    }
}

/// Each frame has a new encoder, and is recorded and submitted while those before it are in flight.
pub struct EncodedAhead {
    plain: Encoded,
    /// Frame `n` cannot start until the host has signalled `n`.
    gate: Semaphore,
    submitted: u64,
    in_flight: VecDeque<Submission>,
}

impl EncodedAhead {
    pub fn new(plain: Encoded) -> Result<Self> {
        let gate = Semaphore::timeline(plain.queue.device(), 0)?;
        Ok(Self { plain, gate, submitted: 0, in_flight: VecDeque::new() })
    }

    /// Lets the oldest frames run, and waits for them, until so many are left.
    fn keep_in_flight(&mut self, count: usize) -> Result {
        while self.in_flight.len() > count {
            self.gate.signal(self.submitted + 1 - self.in_flight.len() as u64)?;
            self.in_flight.pop_front().iter().try_for_each(Submission::wait)?;
        }
        Ok(())
    }
}

impl Frames for EncodedAhead {
    /// After a rest, it also submits the frames before.
    fn frame(&mut self) -> Result {
        let Encoded { queue, content } = &self.plain;
        while self.in_flight.len() <= FRAMES_BEFORE {
            let mut encoder = queue.encoder()?;
            content.encode(&mut encoder)?;
            let commands = [&encoder.finish()?];
            let (number, stages) = (self.submitted + 1, PipelineStage2::ALL_COMMANDS);
            let info = SubmitInfo::new(&commands).wait_value(&self.gate, number, stages);
            self.in_flight.push_back(queue.submit_with(info)?);
            self.submitted = number;
        }
        self.keep_in_flight(FRAMES_BEFORE)
    }

    fn rest(&mut self) -> Result {
        self.keep_in_flight(0)
    }

    fn output(&mut self) -> Result<Vec<u32>> {
        self.plain.output()
    }
}

impl Drop for EncodedAhead {
    /// After an error, the device would otherwise wait for ever for the frames that are held back.
    fn drop(&mut self) {
        let _ = self.rest();
    }
}

/// Each frame is recorded explicitly into the same command buffer, and is waited for.
pub struct Explicit {
    queue: Queue,
    commands: CommandBuffer,
    scene: Scene,
}

impl Explicit {
    pub fn new(queue: Queue, scene: Scene) -> Result<Self> {
        let commands = CommandPool::new(queue.device(), queue.family())?.allocate_primary()?;
        Ok(Self { queue, commands, scene })
    }
}

impl Frames for Explicit {
    fn frame(&mut self) -> Result {
        let mut rec = self.commands.begin_with(CommandBufferUsage::ONE_TIME_SUBMIT)?;
        self.scene.record_explicitly(&mut rec);
        rec.end()?;
        self.queue.submit_with(SubmitInfo::new(&[&self.commands]))?.wait()?;
        Ok(self.commands.reset()?)
    }

    fn output(&mut self) -> Result<Vec<u32>> {
        self.scene.output().read(&self.queue)
    }
}
