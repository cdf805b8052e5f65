//! A table of results that are computed once and looked up very often.

use super::{bytes_of, make_room};

/// No key starts with this.
const VACANT: u32 = u32::MAX;
const FEWEST_SLOTS: usize = 16;

/// A map from a few ids to a small value, by linear probing.
///
/// Each look-up of an engine waits for the one before, so what counts is latency. A hit here takes
/// one multiplication and one load, where a general hash map takes two loads and a vector compare.
#[derive(Clone, Debug)]
pub struct Memo<const N: usize, V> {
    slots: Vec<([u32; N], V)>,
    /// The slots in use, oldest first. Common keys come early, and so get their first choice of
    /// slot again when the table grows.
    filled: Vec<u32>,
    shift: u32,
}

/// An empty one has no slots, and so allocates nothing.
impl<const N: usize, V> Default for Memo<N, V> {
    fn default() -> Self {
        Self { slots: Vec::new(), filled: Vec::new(), shift: 0 }
    }
}

impl<const N: usize, V: Copy + Default> Memo<N, V> {
    const FACTORS: [u64; 4] = [
        0x9e37_79b9_7f4a_7c15,
        0xc2b2_ae3d_27d4_eb4f,
        0xd6e8_feb8_6659_fd93,
        0xa076_1d64_78bd_642f,
    ];

    fn with_slots(slots: usize) -> Self {
        let shift = u64::BITS - slots.ilog2();
        let mut memo = Self { slots: Vec::new(), filled: Vec::new(), shift };
        make_room(&mut memo.slots, slots);
        memo.slots.resize(slots, ([VACANT; N], V::default()));
        memo
    }

    /// The slot that has the key, or else the vacant one where it belongs. Without slots that index
    /// means nothing, and [`fill`](Self::fill) makes some before it uses one.
    #[inline(always)]
    fn find(&self, key: [u32; N]) -> Result<usize, usize> {
        let term = |word: usize| u64::from(key[word]).wrapping_mul(Self::FACTORS[word]);
        let mut index = ((0..N).map(term).fold(0, u64::wrapping_add) >> self.shift) as usize;
        loop {
            let Some((held, _)) = self.slots.get(index) else { return Err(index) };
            if (0..N).all(|word| held[word] == key[word]) {
                return Ok(index);
            }
            std::hint::cold_path();
            if held[0] == VACANT {
                return Err(index);
            }
            index = (index + 1) & (self.slots.len() - 1);
        }
    }

    /// The value of a key.
    #[inline(always)]
    pub fn get(&self, key: [u32; N]) -> Option<&V> {
        self.find(key).ok().map(|index| &self.slots[index].1)
    }

    /// The value of a key, which is made if there is none.
    #[inline(always)]
    pub fn get_or_insert_with(&mut self, key: [u32; N], make: impl FnOnce() -> V) -> &V {
        let index = match self.find(key) {
            Ok(index) => index,
            Err(vacant) => self.fill(vacant, key, make()),
        };
        &self.slots[index].1
    }

    /// The value of a key, to change it. A new key starts with `default`.
    #[inline]
    pub fn entry(&mut self, key: [u32; N], default: V) -> &mut V {
        let index = self.find(key).unwrap_or_else(|vacant| self.fill(vacant, key, default));
        &mut self.slots[index].1
    }

    /// Gives a key its value unless it has one, and says whether it was new.
    #[inline]
    pub fn insert(&mut self, key: [u32; N], value: V) -> bool {
        self.find(key).map_err(|vacant| self.fill(vacant, key, value)).is_err()
    }

    /// Returns the slot that the key then has.
    #[inline(always)]
    fn fill(&mut self, mut vacant: usize, key: [u32; N], value: V) -> usize {
        debug_assert_ne!(key[0], VACANT);
        if 2 * self.filled.len() >= self.slots.len() {
            self.grow();
            vacant = self.find(key).unwrap_or_else(|vacant| vacant);
        }
        self.slots[vacant] = (key, value);
        self.filled.push(vacant as u32);
        vacant
    }

    #[cold]
    fn grow(&mut self) {
        let factor = if self.slots.len() < 1 << 14 { 4 } else { 2 };
        let slots = FEWEST_SLOTS.max(factor * self.slots.len());
        let old = std::mem::replace(self, Self::with_slots(slots));
        for (key, value) in old.filled.iter().map(|&index| old.slots[index as usize]) {
            self.insert(key, value);
        }
    }

    /// Empties it, at a cost in proportion to what it held.
    pub fn clear(&mut self) {
        for index in self.filled.drain(..) {
            self.slots[index as usize].0 = [VACANT; N];
        }
    }

    /// How many keys it has.
    pub fn count(&self) -> usize {
        self.filled.len()
    }

    /// The bytes that it takes.
    pub fn bytes(&self) -> usize {
        bytes_of(&self.slots) + bytes_of(&self.filled)
    }
}

#[cfg(test)]
mod tests {
    use super::Memo;

    #[test]
    fn keeps_the_first_value_of_each_key_as_it_grows() {
        let mut memo = Memo::default();
        assert_eq!((memo.get([0, 0]), memo.bytes()), (None, 0));
        let keys = || (0..300).flat_map(|a| (0..300).map(move |b| [a, b]));
        keys().for_each(|[a, b]| assert!(memo.insert([a, b], 300 * a + b)));
        keys().for_each(|key| assert!(!memo.insert(key, 0)));
        assert!(keys().all(|[a, b]| memo.get([a, b]) == Some(&(300 * a + b))));
        assert_eq!((memo.get([300, 0]), memo.count()), (None, 90_000));
        memo.clear();
        assert!(keys().all(|key| memo.get(key).is_none()));
    }
}
