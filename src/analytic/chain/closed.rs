//! The flows of a chain, and its closed classes.

/// For each state, the other states that it leads to, in order, each with a rate above 0.
pub(super) type Flows = Vec<Vec<(usize, f64)>>;

/// The closed classes, each sorted, in ascending order.
///
/// As in Kosaraju's algorithm, the reversed chain is searched from each unvisited state. The
/// starting states are then taken last to first: each lies in a closed class unless it leads to a
/// class already found.
pub(super) fn closed_classes(flows: &Flows) -> Vec<Vec<usize>> {
    let mut sources = vec![Vec::new(); flows.len()];
    for (from, row) in flows.iter().enumerate() {
        row.iter().for_each(|&(to, _)| sources[to].push(from));
    }
    let backwards = |state: usize| sources[state].iter().copied();
    let mut is_met = vec![false; flows.len()];
    let starts: Vec<usize> = (0..flows.len())
        .filter(|&state| !reached(state, &mut is_met, backwards).is_empty())
        .collect();
    let mut is_in_class = vec![false; flows.len()];
    is_met.fill(false);
    let mut classes = Vec::new();
    for start in starts.into_iter().rev() {
        if !reached(start, &mut is_met, backwards).is_empty() {
            let mut class =
                reached(start, &mut is_in_class, |state| flows[state].iter().map(|flow| flow.0));
            class.sort_unstable();
            classes.push(class);
        }
    }
    classes.sort_unstable();
    classes
}

/// The states reachable from `start`, itself included, skipping those marked in `is_met`.
fn reached<I: Iterator<Item = usize>>(
    start: usize,
    is_met: &mut [bool],
    next: impl Fn(usize) -> I,
) -> Vec<usize> {
    let mut is_new = |state: &usize| !std::mem::replace(&mut is_met[*state], true);
    let mut found = Vec::from_iter(Some(start).filter(&mut is_new));
    let mut index = 0;
    while let Some(&state) = found.get(index) {
        found.extend(next(state).filter(&mut is_new));
        index += 1;
    }
    found
}
