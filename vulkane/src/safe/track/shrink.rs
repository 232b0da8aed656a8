//! When to give back memory that is kept for the next frame.

/// Watches how much of something each use takes. Capacity that a burst has left behind is given back
/// after many uses in a row that took less than a quarter of it.
#[derive(Debug)]
pub(crate) struct Shrink {
    /// A peak of up to this is never worth giving back.
    small: usize,
    peak: usize,
    /// The peak that was last given back. If it returns, it is periodic, and patience is doubled.
    given_back: usize,
    patience: u32,
    /// How many uses in a row were small, and the largest of them.
    streak: u32,
    recent: usize,
}

impl Shrink {
    pub const fn above(small: usize) -> Self {
        Self { small, peak: 0, given_back: usize::MAX, patience: 16, streak: 0, recent: 0 }
    }

    /// Notes a use. If it is time to shrink, returns how much is still needed.
    #[inline]
    pub fn note(&mut self, used: usize) -> Option<usize> {
        if used > self.given_back / 2 {
            (self.given_back, self.patience) = (usize::MAX, (2 * self.patience).min(1 << 12));
        }
        self.peak = self.peak.max(used);
        if self.peak <= self.small || used >= self.peak / 4 {
            (self.streak, self.recent) = (0, 0);
            return None;
        }
        (self.streak, self.recent) = (self.streak + 1, self.recent.max(used));
        (self.streak >= self.patience).then(|| {
            (self.given_back, self.peak, self.streak) = (self.peak, self.recent, 0);
            self.recent
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_is_given_back_and_a_periodic_peak_soon_is_not() {
        let mut shrink = Shrink::above(8);
        let mut shrunk = |uses: &mut dyn Iterator<Item = usize>| -> Vec<usize> {
            uses.filter_map(|used| shrink.note(used)).collect()
        };
        assert_eq!(shrunk(&mut [2000].into_iter().chain([2; 100])), [2]);
        assert!(!shrunk(&mut (1..=400).cycle().take(4000)).is_empty());
        assert_eq!(shrunk(&mut (1..=400).cycle().take(4000)), []);
    }
}
