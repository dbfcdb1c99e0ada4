//! Which rows of a file are jobs.

use super::layout::slot;
use crate::error::{Error, Result};
use crate::trace::columns::{Action, Condition, Preset, PresetRule, Rule, Test, rule};
use crate::trace::format::{Columns, Position};
use crate::trace::options::ReadOptions;

/// What logs call the status of a reply.
const STATUSES: [&str; 8] = [
    "status",
    "status_code",
    "statusCode",
    "res.statusCode",
    "sc-status",
    "DownstreamStatus",
    "response_code",
    "http.status_code",
];

/// What a balancer logs as the instance of a request that it answered itself.
pub(super) const NO_INSTANCE: [&str; 3] = ["", "-", "<NOSRV>"];

/// What schedulers call the number of processors that a job took.
const PROCESSORS: [&str; 16] = [
    "AllocCPUS",
    "NCPUS",
    "ReqCPUS",
    "NNodes",
    "processors",
    "num_processors",
    "allocated_processors",
    "procs",
    "nproc",
    "nprocs",
    "num_procs",
    "cpus",
    "num_cpus",
    "gpus",
    "num_gpus",
    "gpu_num",
];

/// The filters of the flags, and then those of the preset. If it `is_lenient`, those that may yield do.
pub(super) fn rules(
    columns: &Columns,
    options: &ReadOptions,
    preset: Option<&Preset>,
    is_lenient: bool,
    wanted: &mut Vec<Position>,
) -> Result<Vec<Rule>> {
    let mut rules = Vec::new();
    for filter in &options.filters {
        let (name, condition) = rule::parse_filter("--where", filter, columns)?;
        rules.push(Rule {
            slot: slot(wanted, columns.require("--where", name)?),
            condition,
            and: None,
            action: Action::LeaveOut,
        });
    }
    for PresetRule { test, and, action, yields_to_where, unless_none_is_left } in
        preset.iter().flat_map(|preset| &preset.rules)
    {
        // A doubt about the preset's own duration is moot if the user has named another.
        let is_moot = *action == Action::Doubtful
            && options.response.is_some()
            && preset.is_some_and(|preset| preset.columns[1].1 == test.column);
        if is_moot
            || (is_lenient && *unless_none_is_left)
            || (*yields_to_where && !options.filters.is_empty())
        {
            continue;
        }
        let mut placed = |Test { column, condition }: &Test| {
            Ok::<_, Error>(columns.find(column)?.map(|at| (slot(wanted, at), condition.clone())))
        };
        let (Some((slot, condition)), further) =
            (placed(test)?, and.as_ref().map(placed).transpose()?)
        else {
            continue;
        };
        if !matches!(further, Some(None)) {
            rules.push(Rule { slot, condition, and: further.flatten(), action: *action });
        }
    }
    // A --where on the status decides by itself.
    let status = STATUSES
        .into_iter()
        .find_map(|name| columns.find(name).ok()?)
        .filter(|_| columns.has_requests());
    if let Some(slot) = status
        .map(|at| slot(wanted, at))
        .filter(|&slot| rules.iter().take(options.filters.len()).all(|rule| rule.slot != slot))
    {
        rules.push(Rule {
            slot,
            condition: Condition::Is("101".into()),
            and: None,
            action: Action::Upgraded,
        });
    }
    if let Some(name) = &options.logged_instance {
        let slot = slot(wanted, columns.require("--logged-instance", name)?);
        rules.extend(NO_INSTANCE.map(|name| Rule {
            slot,
            condition: Condition::Is(name.into()),
            and: None,
            action: Action::LeaveOut,
        }));
    }
    let processors = PROCESSORS.into_iter().find_map(|name| columns.find(name).ok()?);
    rules.extend(processors.map(|at| Rule {
        slot: slot(wanted, at),
        condition: Condition::Above(1.0),
        and: None,
        action: Action::Parallel,
    }));
    if let Some(filter) = &options.abandoned {
        let (name, others) = rule::parse_filter("--abandoned", filter, columns)?;
        let slot = slot(wanted, columns.require("--abandoned", name)?);
        rules.push(Rule {
            slot,
            condition: others.opposite(),
            and: None,
            action: Action::Abandoned,
        });
    }
    Ok(rules)
}
