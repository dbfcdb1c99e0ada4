//! Sorting what is nearly in order.

/// The rows of a log are seldom far from their places, which suits insertion. Once that proves untrue, the
/// usual sort takes over.
pub(crate) fn sort_nearly_sorted<T: Copy + Ord>(keys: &mut [T]) {
    let mut moves = 0;
    for next in 1..keys.len() {
        let key = keys[next];
        let mut place = next;
        while place > 0 && keys[place - 1] > key {
            keys[place] = keys[place - 1];
            place -= 1;
        }
        keys[place] = key;
        moves += next - place;
        if moves > 16 * next {
            return keys.sort();
        }
    }
}
