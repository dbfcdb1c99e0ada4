//! Which files of a trace are the logs of one instance.

use std::sync::{Arc, LazyLock};

use indexmap::IndexMap;
use regex::Regex;

use super::infer::Layout;
use super::options::ReadOptions;
use super::parse::Files;
use super::role::ColumnRole;
use super::source::Input;
use crate::progress::Progress;
use crate::store::Thinned;
use crate::time::{StampKind, shifted};

/// A file's name without what compression and rotation add to it.
fn unrotated(name: &str) -> String {
    static SUFFIXES: LazyLock<Regex> = LazyLock::new(|| {
        let date = r"[-._](?:19|20)\d\d-?\d\d-?\d\d(?:[-_T]?\d+)*";
        Regex::new(&format!(r"(?:(\.[A-Za-z]+)\.\d{{1,4}}|{date}(\.[A-Za-z]+)?)$"))
            .expect("it is tested")
    });
    let unpacked = [".gz", ".zst", ".zstd"]
        .iter()
        .find_map(|packing| name.strip_suffix(packing))
        .unwrap_or(name);
    SUFFIXES.replace(unpacked, "$1$2").into()
}

/// The stretch in which a log was written, without its edges, where one log may run into the next. `Err` if it is
/// no log of responses, or cannot be read, which reading it for its jobs will tell.
fn span(input: &Input, options: &ReadOptions) -> Result<Option<(f64, f64)>, ()> {
    let mut files = Files::new(std::slice::from_ref(input), options).among_others();
    let mut stamps = Thinned::new(4096);
    while let Some(block) = files.next_block().map_err(drop)? {
        let is_log = |layout: &&Arc<Layout>| {
            layout.logged.is_some()
                && !layout.has(ColumnRole::Interarrival)
                && layout.kind() != StampKind::TimeOfDay
        };
        let layout = files.layout.as_ref().filter(is_log).ok_or(())?;
        let responses = block.jobs.logged_response.iter().flatten();
        for (arrival, response) in block.jobs.arrival.iter().zip(responses) {
            let stamp = if layout.has(ColumnRole::Arrival) { *arrival } else { arrival + response };
            stamps.offer(|| layout.base.to_f64() + shifted(stamp, -block.places));
        }
    }
    let mut stamps = stamps.items;
    stamps.sort_by(f64::total_cmp);
    let edge = stamps.len() / 20;
    Ok(stamps.get(edge).copied().zip(stamps.iter().nth_back(edge).copied()))
}

/// The instance of each file, from 0, if their stamps interleave. A file that goes on where another ends joins that.
pub(super) fn of_files(inputs: &[Input], options: &ReadOptions) -> Option<Vec<u32>> {
    let mut families = IndexMap::<String, Vec<usize>>::new();
    for (place, input) in inputs.iter().enumerate() {
        families.entry(unrotated(&input.to_string())).or_default().push(place);
    }
    let is_open =
        options.by.is_none() && options.logged_instance.is_none() && options.network.is_none();
    if families.len() < 2 || !is_open || !inputs.iter().all(Input::can_be_read_again) {
        return None;
    }
    let quiet = ReadOptions { progress: Progress::default(), ..options.clone() };
    let spans: Vec<_> = inputs
        .iter()
        .map(|input| options.progress.check().ok().and_then(|()| span(input, &quiet).ok()))
        .collect::<Option<_>>()?;
    families.sort_keys();
    let mut instances = Vec::<Vec<(f64, f64)>>::new();
    let mut numbers = vec![0; inputs.len()];
    for files in families.values() {
        let own: Vec<_> = files.iter().filter_map(|&file| spans[file]).collect();
        let is_apart = |others: &Vec<(f64, f64)>| {
            others.iter().all(|a| own.iter().all(|b| a.1 <= b.0 || b.1 <= a.0))
        };
        // Names are in order, so the latest instance is the likeliest to have this one's earlier files.
        let number = instances.iter().rposition(is_apart).unwrap_or(instances.len());
        instances.resize(instances.len().max(number + 1), Vec::new());
        instances[number].extend(own);
        files.iter().for_each(|&file| numbers[file] = number as u32);
    }
    (instances.len() > 1).then_some(numbers)
}

#[cfg(test)]
mod tests {
    use super::unrotated;

    #[test]
    fn only_suffixes_of_rotation_are_taken_off() {
        for name in [
            "web1.log",
            "web1.log.2",
            "web1.log.12.gz",
            "web1.log-20250301.zst",
            "web1.2025-03-01.log",
        ] {
            assert_eq!(unrotated(name), "web1.log");
        }
        for name in ["web-2.log", "10.0.0.2", "web.2.log"] {
            assert_eq!(unrotated(name), name);
        }
    }
}
