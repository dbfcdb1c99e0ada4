//! The best of a fixed set of servers, kept up to date in O(log n).

/// A tree in which each node holds the winner of its two children.
pub(super) struct Tournament(Vec<u32>);

impl Tournament {
    /// All entrants start equal, and the lowest number wins.
    pub fn new(entrants: u32) -> Self {
        let leaves = entrants.next_power_of_two();
        let mut tree = vec![0; leaves as usize];
        tree.extend((0..leaves).map(|leaf| leaf.min(entrants - 1)));
        for node in (1..leaves as usize).rev() {
            tree[node] = tree[2 * node];
        }
        Self(tree)
    }

    #[inline]
    pub fn winner(&self) -> usize {
        self.0[1] as usize
    }

    /// Replays the matches of an entrant that has changed.
    #[inline]
    pub fn update(&mut self, entrant: usize, beats: impl Fn(usize, usize) -> bool) {
        let leaves = self.0.len() / 2;
        let mut node = (leaves + entrant) / 2;
        while node > 0 {
            let low = self.0[2 * node];
            let high = self.0[2 * node + 1];
            self.0[node] = if beats(high as usize, low as usize) { high } else { low };
            node /= 2;
        }
    }
}
