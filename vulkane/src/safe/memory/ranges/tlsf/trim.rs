//! Giving back the memory of nodes, after a crowd of ranges has gone.

use std::collections::VecDeque;

use super::Tlsf;

/// So many unused nodes are not worth giving back.
pub(super) const SPARE_NODES: usize = 4096;

impl Tlsf {
    /// Whether a range on a shelf could be what keeps much memory from being given back.
    #[inline]
    pub fn has_many_unused(&self) -> bool {
        self.unused_nodes.len() > SPARE_NODES.max(self.nodes.len() / 64 * 63)
    }

    /// Whether most of its nodes have become unused since it was last trimmed.
    #[inline]
    pub fn is_sparse(&self) -> bool {
        let unused = self.unused_nodes.len();
        if unused <= SPARE_NODES.max(self.nodes.len() / 4 * 3) {
            return false;
        }
        // Of the last few ranges, each may be the one that keeps all nodes.
        unused > self.most_unused
            || (self.nodes.len() - unused < 64 && self.is_free(self.nodes.len() as u32 - 1))
    }

    /// Gives back the memory of the nodes after the last one that has a ticket.
    #[cold]
    pub fn trim(&mut self) {
        let mut unused = VecDeque::from(std::mem::take(&mut self.unused_nodes));
        unused.make_contiguous().sort_unstable();
        while let Some(&lowest) = unused.front() {
            let last = self.nodes.len() as u32 - 1;
            if unused.pop_back_if(|at| *at == last).is_none() {
                if !self.is_free(last) {
                    break;
                }
                self.move_free_node(last, lowest);
                unused.pop_front();
            }
            self.nodes.pop();
            self.contents.pop();
        }
        self.nodes.shrink_to_fit();
        self.contents.shrink_to_fit();
        // The lowest is used first, so that the last nodes come free.
        self.unused_nodes = unused.into_iter().rev().collect();
        let (unused, all) = (self.unused_nodes.len(), self.nodes.len());
        self.most_unused = SPARE_NODES.max(unused + (all - unused) / 2);
    }

    fn move_free_node(&mut self, from: u32, to: u32) {
        let node = self.nodes[from as usize];
        self.nodes[to as usize] = node;
        match self.nodes.get_mut(node.before as usize) {
            Some(before) => before.after = to,
            None => self.regions[node.region as usize].first = to,
        }
        if let Some(after) = self.nodes.get_mut(node.after as usize) {
            after.before = to;
        }
        if self.is_open(node.region) {
            self.unlink(from);
            self.link(to);
        }
    }
}
