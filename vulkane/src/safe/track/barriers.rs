//! The barriers that a command needs, and those that came before it.

use std::ops::Range;

use super::access::{bit_numbers, expanded};
use super::{Dependency, ImageHeader, Time};
use crate::safe::{ImageLayout, PipelineStage2 as Stages};

/// The barriers in front of one command. All that changes no layout is one barrier for all memory,
/// which costs a driver no more than one for each resource, and serves later commands too.
#[derive(Debug, Default)]
pub(crate) struct Barriers {
    pub memory: Dependency,
    pub transitions: Vec<Transition>,
    /// The stages that may have written anything. Those among the sources have their writes flushed.
    pub written: Stages,
}

/// A change of layout, with what it waits for and what waits for it.
#[derive(Debug, Clone)]
pub(crate) struct Transition {
    pub image: ImageHeader,
    pub range: Range<u64>,
    /// `UNDEFINED` if the contents are not needed.
    pub old: ImageLayout,
    pub new: ImageLayout,
    pub dependency: Dependency,
}

impl Barriers {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.memory.src.is_empty() && self.transitions.is_empty()
    }

    /// Subresources that follow each other share a transition.
    pub(super) fn add(&mut self, new: Transition) {
        let key = |one: &Transition| (one.image.index, one.old, one.new, one.dependency);
        match self.transitions.last_mut() {
            Some(last) if key(last) == key(&new) && last.range.end == new.range.start => {
                last.range.end = new.range.end
            }
            _ => self.transitions.push(new),
        }
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.memory = Dependency::default();
        self.transitions.clear();
    }
}

/// Forgetting a barrier can only cost another, so no more than these are kept.
const REMEMBERED: usize = 48;

/// The last memory barrier between each pair of stages.
#[derive(Debug, Default)]
pub(super) struct BarrierHistory(Vec<Placed>);

/// It orders what was accessed before `time` against what is accessed from now on.
#[derive(Debug, Clone, Copy)]
struct Placed {
    dependency: Dependency,
    time: Time,
}

impl Placed {
    fn covers(&self, other: &Self) -> bool {
        self.time >= other.time
            && self.dependency.src.contains(other.dependency.src)
            && self.dependency.dst.contains(other.dependency.dst)
    }
}

impl BarrierHistory {
    /// The first time from which on accesses by `src` are not ordered before `dst`.
    #[inline(always)]
    pub fn unordered_since(&self, src: Stages, dst: Stages) -> Time {
        match self.0.last() {
            None => 0,
            Some(last)
                if last.dependency.src.contains(src) && last.dependency.dst.contains(dst) =>
            {
                last.time
            }
            Some(_) => self.search(src, dst),
        }
    }

    fn search(&self, src: Stages, dst: Stages) -> Time {
        let since = |bit: u32| {
            let mut left = src;
            let mut waited = self.0.iter().rev().filter(|one| one.dependency.dst.0 >> bit & 1 != 0);
            let completing = waited.find(|one| {
                left &= !one.dependency.src;
                left.is_empty()
            });
            completing.map_or(0, |one| one.time)
        };
        bit_numbers(dst).map(since).min().unwrap_or(0)
    }

    /// Notes a barrier in front of the command of this time. Nothing is noted if it has no source.
    #[inline(always)]
    pub fn add(&mut self, Dependency { src, dst }: Dependency, time: Time) {
        let dependency = Dependency { src: expanded(src), dst: expanded(dst) };
        match self.0.last_mut() {
            _ if src.is_empty() => {}
            Some(last) if last.dependency == dependency => last.time = time,
            _ => self.add_new(Placed { dependency, time }),
        }
    }

    /// What an earlier barrier has ordered before a source of this one is ordered before its
    /// destinations too. That is Vulkan's execution dependency chain.
    fn add_new(&mut self, new: Placed) {
        let chain = |one: &Placed| {
            let dependency = Dependency {
                src: one.dependency.src,
                dst: one.dependency.dst | new.dependency.dst,
            };
            if one.dependency.dst.intersects(new.dependency.src) {
                Placed { dependency, ..*one }
            } else {
                *one
            }
        };
        self.0.retain_mut(|one| {
            *one = chain(one);
            !new.covers(one)
        });
        if self.0.len() == REMEMBERED {
            self.0.remove(0);
        }
        self.0.push(new);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn barriers_chain_in_their_order_only() {
        let (copy, compute, vertex) = (Stages::COPY, Stages::COMPUTE_SHADER, Stages::VERTEX_SHADER);
        let mut history = BarrierHistory::default();
        history.add(Dependency { src: copy, dst: compute }, 2);
        history.add(Dependency { src: compute, dst: vertex }, 5);
        assert_eq!(history.unordered_since(copy, vertex), 2);
        assert_eq!(history.unordered_since(compute, vertex), 5);
        assert_eq!(history.unordered_since(copy | compute, vertex), 2);
        assert_eq!(history.unordered_since(compute, vertex | compute), 0);
        history.add(Dependency { src: Stages::BLIT, dst: copy }, 6);
        assert_eq!(history.unordered_since(Stages::BLIT, compute), 0);
        history.add(Dependency { src: Stages::ALL_COMMANDS, dst: Stages::ALL_COMMANDS }, 7);
        assert_eq!(history.unordered_since(Stages::BLIT, compute), 7);
        assert_eq!(history.unordered_since(Stages::BLIT, Stages::HOST), 0);
    }
}
