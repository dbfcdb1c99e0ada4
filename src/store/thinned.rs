//! A bounded, evenly spaced sample of a stream.

/// Keeps every item, then every second, every fourth and so on, as room demands.
#[derive(Clone, Debug)]
pub(crate) struct Thinned<T> {
    pub items: Vec<T>,
    /// One item in so many has been kept.
    pub stride: usize,
    most: usize,
    seen: usize,
}

impl<T> Thinned<T> {
    pub fn new(most: usize) -> Self {
        Self { items: Vec::new(), stride: 1, most: most.max(1), seen: 0 }
    }

    /// `make` is called only for an item that is due to be kept.
    pub fn offer(&mut self, make: impl FnOnce() -> T) {
        if self.seen.is_multiple_of(self.stride) {
            self.items.push(make());
        }
        self.seen += 1;
        if self.items.len() > self.most {
            self.items = std::mem::take(&mut self.items).into_iter().step_by(2).collect();
            self.stride *= 2;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_is_even_from_first_to_last() {
        let sample = |count: u32| {
            let mut thinned = Thinned::new(5);
            (0..count).for_each(|item| thinned.offer(|| item));
            thinned.items
        };
        assert_eq!(sample(5), [0, 1, 2, 3, 4]);
        assert_eq!(sample(6), [0, 2, 4]);
        assert_eq!(sample(40), [0, 8, 16, 24, 32]);
    }
}
