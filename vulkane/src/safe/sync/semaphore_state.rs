//! The rules for signalling and waiting, on the signals and waits that were submitted.

use crate::safe::context::Point;
use crate::safe::{Error, Result};

#[derive(Debug, Clone)]
pub(crate) enum SemaphoreState {
    Binary(Binary),
    Timeline(Timeline),
}

impl SemaphoreState {
    /// From now on other devices signal it and wait for it too, unseen.
    pub fn share(&mut self) {
        match self {
            Self::Binary(binary) => binary.is_shared = true,
            Self::Timeline(timeline) => timeline.is_shared = true,
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Binary {
    /// The signal that nothing has waited for yet, and whether it may sit behind an open wait.
    signal: Option<(Point, bool)>,
    last_wait: Option<Point>,
    is_shared: bool,
}

impl Binary {
    /// Returns the submission that signals it, if that is known.
    pub fn wait(&mut self, point: Point, has_open_waits: bool) -> Result<Option<Point>> {
        const RULE: &str = "vkQueueSubmit-pWaitSemaphores-03238";
        if self.is_shared {
            self.last_wait = Some(point);
            return Ok(self.signal.take().map(|signal| signal.0));
        }
        let Some((signal, may_be_blocked)) = self.signal else {
            refuse!(
                RULE,
                "a binary semaphore is waited for, but no signal was submitted since its last wait"
            )
        };
        if may_be_blocked && has_open_waits {
            let problem = format_args!(
                "the signal of a binary semaphore may depend on a timeline value that has no signal yet"
            );
            return Err(Error::in_use(RULE, problem));
        }
        (self.signal, self.last_wait) = (None, Some(point));
        Ok(Some(signal))
    }

    /// Returns the submission that must have waited for it first.
    pub fn signal(&mut self, point: Point, has_open_waits: bool) -> Result<Option<Point>> {
        ensure!(
            self.signal.is_none() || self.is_shared,
            "vkQueueSubmit-pSignalSemaphores-00067",
            "a binary semaphore is signalled again, but no wait was submitted since its last signal"
        );
        self.signal = Some((point, has_open_waits));
        Ok(self.last_wait)
    }
}

/// Values must rise in the order in which the signals run, which need not be the order in which
/// they were submitted.
#[derive(Debug, Clone, Default)]
pub(crate) struct Timeline {
    /// What the value was last seen to be.
    pub current: u64,
    pub max_difference: u64,
    /// The submission that signalled last.
    pub reached_by: Option<Point>,
    /// Those above `current`, rising.
    signals: Vec<Signal>,
    /// Those above `current`.
    waits: Vec<(u64, Point)>,
    is_shared: bool,
}

#[derive(Debug, Clone, Copy)]
struct Signal {
    value: u64,
    /// It cannot run before the semaphore has this value.
    gate: u64,
    point: Point,
}

impl Timeline {
    pub fn new(current: u64, max_difference: u64) -> Self {
        Self { current, max_difference, ..Self::default() }
    }

    pub fn advance_to(&mut self, value: u64) {
        self.current = self.current.max(value);
        let done = self.signals.partition_point(|signal| signal.value <= self.current);
        self.reached_by =
            self.signals.drain(..done).next_back().map(|signal| signal.point).or(self.reached_by);
        self.waits.retain(|wait| wait.0 > self.current);
    }

    /// The submitted signal that ends a wait for this value.
    pub fn signal_for(&self, value: u64) -> Option<Point> {
        self.signals
            .iter()
            .find(|signal| signal.value >= value && signal.gate < value)
            .map(|signal| signal.point)
    }

    /// Whether a wait for this value depends on a signal that is still to be made. Where another
    /// device may make it, the library must not make it in that one's place.
    pub fn is_open(&self, value: u64) -> bool {
        !self.is_shared && value > self.current && self.signal_for(value).is_none()
    }

    /// The submissions that a signal of this value cannot come after: it would end their open waits, or
    /// they wait for as much or more.
    pub fn unblocked_by(&self, value: u64) -> impl Iterator<Item = Point> {
        self.waits
            .iter()
            .filter(move |wait| wait.0 >= value || self.is_open(wait.0))
            .map(|wait| wait.1)
    }

    pub fn wait(&mut self, value: u64, point: Point) -> Result<()> {
        self.check_difference(value, "VkSubmitInfo-pWaitSemaphores-03243")?;
        // Of the waits of one queue for one value, only the first decides anything.
        let is_known = self
            .waits
            .last()
            .is_some_and(|&(its, waiter)| (its, waiter.queue) == (value, point.queue));
        if value > self.current && !is_known {
            self.waits.push((value, point));
        }
        Ok(())
    }

    /// Returns the submission that must have signalled first.
    pub fn signal(&mut self, value: u64, point: Point) -> Result<Option<Point>> {
        const RULE: &str = "VkSubmitInfo-pSignalSemaphores-03242";
        let on_this_queue = self.waits.iter().filter(|wait| wait.1.queue == point.queue);
        let gate = on_this_queue.map(|wait| wait.0).fold(self.current, u64::max);
        ensure!(
            value > gate,
            RULE,
            "the value {value} is signalled, but the semaphore has at least {gate} by then"
        );
        self.check_difference(value, "VkSubmitInfo-pSignalSemaphores-03244")?;
        let position = self.signals.partition_point(|signal| signal.value < value);
        if let Some(higher) = self.signals.get(position) {
            ensure!(
                higher.gate >= value && higher.point.queue != point.queue,
                RULE,
                "the value {value} is signalled, but a signal of {} was submitted that may run first",
                higher.value
            );
        }
        let lower = position.checked_sub(1).map(|position| self.signals[position].point);
        ensure!(lower != Some(point), RULE, "one submission signals a semaphore twice");
        self.signals.insert(position, Signal { value, gate, point });
        Ok(lower)
    }

    pub fn check_host_signal(&self, value: u64) -> Result<()> {
        let current = self.current;
        ensure!(
            value > current,
            "VkSemaphoreSignalInfo-value-03258",
            "the value is {value}, but the semaphore has {current} already"
        );
        self.check_difference(value, "VkSemaphoreSignalInfo-value-03260")?;
        match self.signals.first().filter(|lowest| lowest.gate < value) {
            Some(lowest) => Err(Error::in_use(
                "VkSemaphoreSignalInfo-value-03259",
                format_args!(
                    "the value is {value}, but a signal of {} was submitted that does not wait for it",
                    lowest.value
                ),
            )),
            None => Ok(()),
        }
    }

    fn check_difference(&self, value: u64, rule: &'static str) -> Result<()> {
        let Self { current, max_difference, .. } = *self;
        ensure!(
            value.abs_diff(current) <= max_difference,
            rule,
            "the value {value} is further from the semaphore's {current} than maxTimelineSemaphoreValueDifference, {max_difference}"
        );
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(queue: usize, number: u64) -> Point {
        Point { queue, number }
    }

    #[test]
    fn a_lower_value_may_come_later_only_if_the_higher_signal_waits_for_it() {
        let mut timeline = Timeline::new(0, 100);
        timeline.wait(1, at(0, 1)).unwrap();
        timeline.signal(3, at(0, 1)).unwrap();
        assert!(timeline.is_open(1), "the signal of 3 is behind the wait");
        assert!(timeline.check_host_signal(1).is_ok() && timeline.check_host_signal(2).is_err());
        assert!(timeline.signal(1, at(0, 2)).is_err(), "it would wait for itself");
        assert!(timeline.signal(2, at(1, 1)).is_err(), "3 may run as soon as the value is 1");
        assert!(timeline.signal(3, at(1, 1)).is_err());
        assert_eq!(timeline.signal(1, at(1, 1)).unwrap(), None);
        assert!(!timeline.is_open(1));
        assert_eq!(timeline.signal(4, at(1, 2)).unwrap(), Some(at(0, 1)));

        timeline.advance_to(3);
        assert_eq!(timeline.reached_by, Some(at(0, 1)));
        assert!(timeline.signal(104, at(1, 3)).is_err() && timeline.signal(103, at(1, 3)).is_ok());
    }
}
