//! Frames on the thread that is timed, while a second thread draws the same scene without a pause.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

use super::Frames;
use crate::Result;

pub struct TwoThreads {
    here: Box<dyn Frames>,
    /// The second thread's frames, during a rest. Otherwise that thread has them.
    there: Option<Box<dyn Frames>>,
    thread: Option<JoinHandle<Result<Box<dyn Frames>>>>,
    is_resting: Arc<AtomicBool>,
}

impl TwoThreads {
    pub fn new(here: Box<dyn Frames>, there: Box<dyn Frames>) -> Self {
        Self { here, there: Some(there), thread: None, is_resting: Arc::default() }
    }
}

impl Frames for TwoThreads {
    fn frame(&mut self) -> Result {
        if let Some(mut there) = self.there.take() {
            let is_resting = self.is_resting.clone();
            is_resting.store(false, Ordering::Relaxed);
            self.thread = Some(std::thread::spawn(move || {
                loop {
                    there.frame()?;
                    if is_resting.load(Ordering::Relaxed) {
                        return Ok(there);
                    }
                }
            }));
        }
        self.here.frame()
    }

    fn rest(&mut self) -> Result {
        self.is_resting.store(true, Ordering::Relaxed);
        if let Some(thread) = self.thread.take() {
            self.there = Some(thread.join().map_err(|_| "the second thread panicked")??);
        }
        Ok(())
    }

    fn output(&mut self) -> Result<Vec<u32>> {
        let (here, there) = (self.here.output()?, self.there.as_mut());
        match here == there.ok_or("the second thread has not rested")?.output()? {
            true => Ok(here),
            false => Err("the two threads drew different pictures".into()),
        }
    }
}

impl Drop for TwoThreads {
    fn drop(&mut self) {
        let _ = self.rest();
    }
}
