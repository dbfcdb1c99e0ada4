//! What the flags and the preset say of the node that a log came from.

use crate::error::{Error, Result, positive_share};
use crate::node::{MOST_SERVERS, UNLIMITED};
use crate::trace::columns::Selection;
use crate::trace::contention::Stated;
use crate::trace::info::Logged;
use crate::trace::options::{LoggedAs, ReadOptions};
use crate::trace::role::ColumnRole;

/// `None` if the file gives service times. `usual` is how the writers of such files serve.
pub(super) fn logged(
    selection: &Selection,
    options: &ReadOptions,
    usual: Option<LoggedAs>,
) -> Result<Option<Logged>> {
    if !matches!(selection.for_service(), Some([ColumnRole::Response | ColumnRole::Completion])) {
        let error = Error::usage(
            "--logged-as, --logged-servers, --logged-cores and --logged-busy are for recovering service times, and \
             this trace gives them",
        );
        let advice = "--servers, --cores and --discipline to change the node, or --arrival and --response to recover \
                      service all the same";
        return if options.describes_a_node() { Err(error.hint(advice)) } else { Ok(None) };
    }
    let served = options.logged_as.or(usual).unwrap_or(LoggedAs::Fcfs);
    let counts =
        [("--logged-servers", options.logged_servers), ("--logged-cores", options.logged_cores)];
    for (flag, count) in counts.into_iter().filter_map(|(flag, count)| Some((flag, count?))) {
        if served == LoggedAs::Unqueued {
            return Err(Error::usage(format!(
                "{flag} makes no sense with --logged-as unqueued, where nothing waited for a server"
            )));
        }
        if !((1..=MOST_SERVERS).contains(&count) || (flag, count) == (counts[0].0, UNLIMITED)) {
            return Err(Error::usage(format!("{flag} must be from 1 to 1,000,000, not {count}")));
        }
    }
    let is_told = options.logged_as.is_some();
    Ok(Some(Logged {
        is_told,
        stated: stated(options)?,
        ..Logged::new(served, options.logged_servers)
    }))
}

fn stated(options: &ReadOptions) -> Result<Stated> {
    let busy = options.logged_busy.map(|busy| positive_share("--logged-busy", busy)).transpose()?;
    match (options.logged_cores, options.no_contention) {
        (None, _) if busy.is_some() => {
            Err(Error::usage("--logged-busy needs --logged-cores, the number that were so busy"))
        }
        (Some(_), true) => Err(Error::usage(
            "--logged-cores says that the workers shared cores, and --no-contention that they did not: give one",
        )),
        (Some(_), false) if options.network.is_some() => {
            Err(Error::usage("--logged-cores is for one node, not for --network")
                .hint("the key cores at a station"))
        }
        (Some(count), false) => Ok(Stated::Cores(count, busy)),
        (None, is_off) if is_off || options.network.is_some() => Ok(Stated::NoContention),
        (None, _) => Ok(Stated::Nothing),
    }
}
