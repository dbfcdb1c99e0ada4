//! Roles for columns whose names are not the usual ones: from the words in them, and from the order of their values.

use super::profile::{Profile, Profiles, Scale, ValueKind};
use crate::trace::format::Position;
use crate::trace::role::ColumnRole::{
    self, Arrival, Completion, Delay, Interarrival, Response, Service, Start,
};

pub(super) type Roles = Vec<(ColumnRole, Position)>;

/// The role that a column's name suggests and its values allow.
pub(super) fn suggested(column: &Profile, has_instants: bool) -> Option<ColumnRole> {
    let roles = column.name.roles();
    let first = |fits: &dyn Fn(ColumnRole) -> bool| roles.iter().copied().find(|&role| fits(role));
    let is_length = |role| matches!(role, Interarrival | Service | Delay | Response);
    match column.kind {
        ValueKind::Instant => column.name.instant_role(),
        _ if column.name.is_statistic(false) => None,
        ValueKind::Duration => first(&is_length),
        ValueKind::Number => first(&|role| is_length(role) || (role.is_instant() && !has_instants)),
        ValueKind::Text => None,
    }
}

/// One column for each role that the words in the names suggest. `is_free` says which columns no flag has taken.
pub(super) fn by_words(profiles: &Profiles, is_free: &dyn Fn(Position) -> bool) -> Roles {
    let instants = profiles.instants();
    let is_usable = |column: &&Profile| {
        is_free(column.at)
            && (column.kind != ValueKind::Instant || instants.iter().any(|own| own.at == column.at))
    };
    let usable = || profiles.columns.iter().filter(is_usable);
    let mut picks: Vec<(ColumnRole, &Profile)> = ColumnRole::all()
        .filter_map(|role| {
            let mut rivals: Vec<_> = usable()
                .filter(|column| suggested(column, !instants.is_empty()) == Some(role))
                .collect();
            // The times of a nested object are not those of the job.
            let least = rivals.iter().map(|column| column.name.depth).min()?;
            rivals.retain(|column| column.name.depth == least);
            Some((role, widest(role, &rivals)?))
        })
        .collect();
    let has = |picks: &[(ColumnRole, &Profile)], role| picks.iter().any(|pick| pick.0 == role);
    let unnamed = |kind| {
        let is_open = move |column: &&Profile| {
            column.kind == kind && !column.name.is_vetoed() && !column.name.is_statistic(false)
        };
        usable().filter(is_open).filter(|column| column.name.roles().is_empty()).collect::<Vec<_>>()
    };
    // A table with one time and one duration can mean nothing else by them.
    if !picks.iter().any(|pick| pick.0.is_instant() || pick.0 == Interarrival) {
        let stamps = unnamed(ValueKind::Instant);
        let is_one_time =
            stamps.iter().all(|other| other.beside(stamps[0]).all(|(a, b)| (a - b).abs() <= 1.0));
        let vague = || {
            usable().find(|column| {
                column.name.is_vague()
                    && column.kind == ValueKind::Number
                    && instants.is_empty()
                    && column.is_in_order()
            })
        };
        picks.extend(
            stamps
                .iter()
                .copied()
                .find(|stamp| is_one_time || stamp.name.is_usual())
                .or_else(vague)
                .map(|stamp| (Arrival, stamp)),
        );
    }
    let mut lengths = unnamed(ValueKind::Duration);
    // Beside a stamp, a number that is called some kind of time can only be a length of it.
    if lengths.is_empty() && instants.iter().any(|stamp| stamp.scale != Scale::Days) {
        lengths = unnamed(ValueKind::Number);
        lengths.retain(|own| {
            own.name.has("time") && !own.name.has("day zone slot") && !own.known().is_sorted()
        });
    }
    if lengths.len() > 1 {
        lengths.retain(|column| column.name.has("total"));
    }
    if let ([only], false) = (&lengths[..], has(&picks, Service) || has(&picks, Response)) {
        picks.push((Response, only));
    }
    let ordered: Vec<_> = [Arrival, Start, Completion]
        .iter()
        .filter_map(|role| picks.iter().find(|pick| pick.0 == *role).copied())
        .collect();
    if ordered
        .windows(2)
        .any(|pair| pair[1].1.precedes(pair[0].1) || pair[0].1.scale != pair[1].1.scale)
    {
        return Roles::new();
    }
    // Two stamps say all that a duration would, and leave no doubt of its unit or of where it starts.
    if ordered.len() > 1 && has(&picks, Completion) {
        picks.retain(|pick| pick.0 != Response && (pick.0 != Service || ordered.len() == 2));
    }
    picks.into_iter().map(|(role, column)| (role, column.at)).collect()
}

/// The columns of tables that stand side by side, which have the same names and other values.
pub(super) fn side_by_side(profiles: &Profiles, is_free: &dyn Fn(Position) -> bool) -> Roles {
    let has_instants = !profiles.instants().is_empty();
    let has_twin = |own: &&Profile| {
        profiles.columns.iter().any(|other| other.name == own.name && other.values != own.values)
    };
    let twins = profiles.columns.iter().filter(|own| is_free(own.at)).filter(has_twin);
    twins.filter_map(|own| Some((suggested(own, has_instants)?, own.at))).collect()
}

/// Of several columns for one role, the one that spans the whole stay: the earliest beginning, the latest end,
/// the longest time.
fn widest<'a>(role: ColumnRole, rivals: &[&'a Profile]) -> Option<&'a Profile> {
    let beats = |own: &Profile, other: &Profile| {
        own.at == other.at
            || (own.scale == other.scale && own.beside(other).all(|(own, other)| own == other))
            || if matches!(role, Arrival | Start) {
                own.precedes(other)
            } else {
                other.precedes(own)
            }
    };
    let total = || rivals.iter().find(|column| !role.is_instant() && column.name.has("total"));
    total()
        .or_else(|| rivals.iter().find(|own| rivals.iter().all(|other| beats(own, other))))
        .copied()
}

/// The columns of instants from the earliest to the latest, if they rise along every row.
pub(super) fn rising<'a>(
    profiles: &'a Profiles,
    is_free: &dyn Fn(Position) -> bool,
) -> Option<Vec<&'a Profile>> {
    let mut chain = profiles.instants();
    chain.retain(|column| {
        is_free(column.at) && !column.name.is_vetoed() && column.scale != Scale::Plain
    });
    // A Unix time beside dates adds nothing if it repeats one of them, in whatever zone.
    let dated: Vec<_> = chain.iter().copied().filter(|own| own.scale == Scale::Dated).collect();
    chain.retain(|own| own.scale != Scale::Epoch || !dated.iter().any(|date| repeats(own, date)));
    let earlier = |column: &Profile| chain.iter().filter(|other| other.precedes(column)).count();
    let mut placed: Vec<_> = chain.iter().map(|&column| (earlier(column), column)).collect();
    placed.sort_by_key(|placed| placed.0);
    // A column that repeats another adds nothing.
    placed.dedup_by(|next, kept| next.1.beside(kept.1).all(|(next, kept)| next == kept));
    let chain: Vec<_> = placed.into_iter().map(|placed| placed.1).collect();
    chain.windows(2).all(|pair| pair[0].precedes(pair[1])).then_some(chain)
}

/// Whether two columns of instants differ by no more than a second and the offset of a zone.
fn repeats(own: &Profile, other: &Profile) -> bool {
    let mut gaps = own.beside(other).map(|(own, other)| own - other).peekable();
    let offset = gaps.peek().map_or(0.0, |gap| (gap / 900.0).round() * 900.0);
    offset.abs() <= 14.0 * 3600.0 && gaps.all(|gap| (gap - offset).abs() < 2.0)
}

/// Two or three instants that rise along every row are the arrival, perhaps the start, and the end.
pub(super) fn by_order(profiles: &Profiles, is_free: &dyn Fn(Position) -> bool) -> Option<Roles> {
    let chain = rising(profiles, is_free)?;
    let roles: &[ColumnRole] = match chain.len() {
        2 => &[Arrival, Completion],
        3 => &[Arrival, Start, Completion],
        _ => return None,
    };
    // A last column that is named as a start ends no job, unless it is the answer to what was sent.
    let is_reply = |last: &Profile| {
        chain[0].name.has("sent send request req")
            && last.name.has("received receive recv response resp")
    };
    let is_end = |column: &&Profile| {
        !matches!(suggested(column, true), Some(Arrival | Start)) || is_reply(column)
    };
    chain
        .last()
        .is_some_and(is_end)
        .then(|| roles.iter().copied().zip(chain.iter().map(|column| column.at)).collect())
}
