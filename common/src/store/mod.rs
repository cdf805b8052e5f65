//! Flat containers that the grammar, the forest and the engines are built from.

mod bits;
mod components;
mod interner;
mod lists;
mod marks;
mod memo;
mod pages;
mod pool;
mod rng;
mod spans;

pub use bits::{BitMatrix, ones};
pub use components::Components;
pub use interner::Interner;
pub use lists::Lists;
pub use marks::Marks;
pub use memo::Memo;
pub use pages::{make_room, stay_ahead};
pub use pool::{Pool, Pooled};
pub use rng::Rng;
pub use spans::{Row, SpanTable};

/// The bytes that a vector's items take.
pub fn bytes_of<T>(items: &[T]) -> usize {
    size_of_val(items)
}

/// Empties a map at a cost in proportion to what it held, however large it once was.
pub fn clear_map<K: Eq + std::hash::Hash, V>(map: &mut rustc_hash::FxHashMap<K, V>) {
    let held = map.len();
    if held > 0 {
        map.clear();
        if map.capacity() > 1024 + 16 * held {
            map.shrink_to(held);
        }
    }
}

/// About how many bytes a map takes.
pub fn bytes_of_map<K, V>(map: &rustc_hash::FxHashMap<K, V>) -> usize {
    map.capacity() * (size_of::<(K, V)>() + 1) * 8 / 7
}
