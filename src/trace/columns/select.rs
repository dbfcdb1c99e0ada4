//! Which columns to read: those that flags or a preset name, then those with the usual names.

use super::preset::Preset;
use super::sum;
use super::sum::Term;
use crate::distribution::Distribution;
use crate::error::{Error, Result};
use crate::network_file::NetworkFile;
use crate::settings::names_a_distribution;
use crate::time::{Decimal, StampKind};
use crate::trace::format::{Columns, Position};
use crate::trace::options::ReadOptions;
use crate::trace::role::ColumnRole;

/// The column or columns that fill one role.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub terms: Vec<Term>,
    /// The column of the date, where the instant's own holds only the time of day.
    pub date: Option<Position>,
    pub label: String,
    /// The distribution that stands in place of a column. The one term is its stand-in.
    pub drawn: Option<Distribution>,
    /// Whether a flag named it.
    pub is_given: bool,
    /// Whether it is only reported, and never used to find a job.
    is_only_observed: bool,
}

impl Choice {
    /// Whether a column is multiplied by anything but 1 or -1.
    pub fn is_scaled(&self) -> bool {
        self.terms
            .iter()
            .any(|term| matches!(term, Term::Column { weight, .. } if weight.to_f64().abs() != 1.0))
    }

    pub fn of(at: Position, columns: &Columns) -> Self {
        Self {
            terms: vec![Term::Column { weight: Decimal::ONE, at }],
            date: None,
            label: columns.label(at),
            drawn: None,
            is_given: false,
            is_only_observed: false,
        }
    }

    /// With no terms it is 0.
    fn given(terms: Vec<Term>, label: String) -> Self {
        Self { terms, date: None, label, drawn: None, is_given: true, is_only_observed: false }
    }

    fn parse(role: ColumnRole, text: &str, columns: &Columns) -> Result<Self> {
        let flag = role.flag();
        if role == ColumnRole::Service
            && names_a_distribution(text)
            && sum::parse(&flag, text, columns).is_err()
        {
            let drawn: Distribution = text
                .parse()
                .map_err(|error: Error| error.about(format!("{flag} names no column")))?;
            let amount = Decimal::from_f64(drawn.stand_in()).unwrap_or_default();
            let term = if drawn.has_unit { Term::Seconds(amount) } else { Term::Number(amount) };
            return Ok(Self { drawn: Some(drawn), ..Self::given(vec![term], text.trim().into()) });
        }
        if role == ColumnRole::Service || (role == ColumnRole::Response && text.contains(" + ")) {
            let terms = sum::parse(&flag, text, columns)?;
            return Ok(match terms[..] {
                [Term::Column { weight, at }] if weight == Decimal::ONE => Self::of(at, columns),
                _ => Self { is_given: false, ..Self::given(terms, text.trim().into()) },
            });
        }
        match (columns.find(text)?, text.split_once('+')) {
            (None, Some((date, time))) if role.is_instant() => {
                Ok(Self::of(columns.require(&flag, time)?, columns)
                    .on(columns.require(&flag, date)?, columns))
            }
            _ => Ok(Self::of(columns.require(&flag, text)?, columns)),
        }
    }

    pub fn on(self, date: Position, columns: &Columns) -> Self {
        Self {
            date: Some(date),
            label: format!("{} + {}", columns.label(date), self.label),
            ..self
        }
    }

    pub fn positions(&self) -> impl Iterator<Item = Position> {
        self.terms
            .iter()
            .filter_map(|term| if let Term::Column { at, .. } = term { Some(*at) } else { None })
            .chain(self.date)
    }
}

/// A choice for each role that has one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection([Option<Choice>; ColumnRole::COUNT]);

impl Selection {
    /// What the flags and the preset say.
    pub fn named(
        columns: &Columns,
        options: &ReadOptions,
        preset: Option<&Preset>,
    ) -> Result<Self> {
        let mut selection = Self::default();
        for role in ColumnRole::all() {
            if let Some(text) = role.given(options) {
                selection
                    .set(role, Choice { is_given: true, ..Choice::parse(role, text, columns)? });
            }
        }
        if let Some(time) = &options.arrival_all {
            let amount = time
                .amount()
                .filter(|_| time.kind() == StampKind::Number && selection.for_arrival().is_none());
            let (amount, has_unit) = amount.ok_or_else(|| {
                Error::usage(
                    "--arrival-all takes a number or a duration, in place of a column of arrivals",
                )
            })?;
            let term = if has_unit { Term::Seconds(amount) } else { Term::Number(amount) };
            selection.set(ColumnRole::Arrival, Choice::given(vec![term], time.to_string()));
        }
        options
            .network
            .iter()
            .try_for_each(|network| selection.add_stations(&network.0, columns))?;
        if selection.has(ColumnRole::Arrival) && selection.has(ColumnRole::Interarrival) {
            return Err(Error::usage("--arrival and --interarrival cannot both be given"));
        }
        let gives_duration =
            [ColumnRole::Service, ColumnRole::Response].iter().any(|&role| selection.has(role));
        let mut missing = None;
        for (index, &(role, ref name)) in
            preset.iter().flat_map(|preset| &preset.columns).enumerate()
        {
            // A completion gives the arrival only with the response, so keep that.
            let gives_arrival = role == ColumnRole::Response
                && selection.has(ColumnRole::Completion)
                && selection.for_arrival().is_none();
            let is_replaced = match role {
                ColumnRole::Arrival => selection.has(ColumnRole::Interarrival),
                ColumnRole::Completion if index == 0 => {
                    selection.has(ColumnRole::Arrival) || selection.has(ColumnRole::Interarrival)
                }
                ColumnRole::Completion => gives_duration,
                ColumnRole::Service | ColumnRole::Response => gives_duration && !gives_arrival,
                _ => false,
            };
            if selection.has(role) || is_replaced {
                continue;
            }
            match Choice::parse(role, name, columns) {
                Ok(choice) if gives_arrival || !choice.positions().any(|at| selection.uses(at)) => {
                    selection.set(role, choice)
                }
                Ok(_) => {}
                Err(error) => missing = missing.or((index < 2).then_some((index, error))),
            }
        }
        if let Some(((index, error), preset)) =
            missing.zip(preset).filter(|_| !selection.is_sufficient())
        {
            return Err(match &preset.advice {
                Some(advice) if index == 1 => {
                    Error::input("this log has no durations").hint(advice)
                }
                _ => error.about(format!("--preset {}", preset.name)),
            });
        }
        if let Some(name) = preset.and_then(|preset| preset.queue_time.as_ref())
            && let Some(at) = columns
                .find(name)?
                .filter(|_| !selection.has(ColumnRole::Delay) && !selection.has(ColumnRole::Start))
        {
            selection.set(
                ColumnRole::Delay,
                Choice { is_only_observed: true, ..Choice::of(at, columns) },
            );
        }
        Ok(selection)
    }

    fn add_stations(&mut self, network: &NetworkFile, columns: &Columns) -> Result<()> {
        let places = network
            .columns()
            .map(|name| columns.require("a station of --network", name))
            .collect::<Result<Vec<_>>>()?;
        if !places.is_empty() {
            let labels: Vec<_> = places.iter().map(|&at| columns.label(at)).collect();
            let terms =
                places.into_iter().map(|at| Term::Column { weight: Decimal::ONE, at }).collect();
            self.set(ColumnRole::Stations, Choice::given(terms, labels.join(", ")));
        }
        if !network.needs_service() && !self.has(ColumnRole::Service) {
            self.set(ColumnRole::Service, Choice::given(Vec::new(), String::new()));
        }
        Ok(())
    }

    pub fn get(&self, role: ColumnRole) -> Option<&Choice> {
        self.0[role as usize].as_ref()
    }

    pub fn has(&self, role: ColumnRole) -> bool {
        self.get(role).is_some()
    }

    pub fn set(&mut self, role: ColumnRole, choice: Choice) {
        self.0[role as usize] = Some(choice);
    }

    pub fn take(&mut self, role: ColumnRole) -> Option<Choice> {
        self.0[role as usize].take()
    }

    pub fn chosen(&self) -> impl Iterator<Item = (ColumnRole, &Choice)> {
        ColumnRole::all().filter_map(|role| Some((role, self.get(role)?)))
    }

    pub fn uses(&self, at: Position) -> bool {
        self.chosen().any(|(_, choice)| choice.positions().any(|used| used == at))
    }

    /// The first set of roles that gives the arrival.
    pub fn for_arrival(&self) -> Option<&'static [ColumnRole]> {
        use ColumnRole::{Arrival, Completion, Delay, Interarrival, Response, Service, Start};
        self.first_of(&[
            &[Arrival],
            &[Interarrival],
            &[Completion, Response],
            &[Start, Delay],
            &[Completion, Delay, Service],
        ])
    }

    /// The first set of roles that gives the service time. With the last two it must be recovered.
    pub fn for_service(&self) -> Option<&'static [ColumnRole]> {
        use ColumnRole::{Completion, Delay, Response, Service, Start};
        self.first_of(&[
            &[Service],
            &[Completion, Start],
            &[Response, Delay],
            &[Response, Start],
            &[Completion, Delay],
            &[Response],
            &[Completion],
        ])
    }

    fn first_of(&self, sets: &[&'static [ColumnRole]]) -> Option<&'static [ColumnRole]> {
        let is_usable =
            |&role: &ColumnRole| self.get(role).is_some_and(|choice| !choice.is_only_observed);
        sets.iter().copied().find(|set| set.iter().all(is_usable))
    }

    pub fn is_sufficient(&self) -> bool {
        self.for_arrival().is_some() && self.for_service().is_some()
    }

    pub fn needs(&self, role: ColumnRole) -> bool {
        [self.for_arrival(), self.for_service()].iter().flatten().any(|set| set.contains(&role))
    }

    /// The columns that are still free and have a name that `role_of` knows.
    pub fn candidates(
        &self,
        columns: &Columns,
        role_of: fn(&str) -> Option<ColumnRole>,
    ) -> Vec<(ColumnRole, Position)> {
        let named = columns
            .names
            .iter()
            .enumerate()
            .filter_map(|(index, name)| Some((role_of(name)?, Position::Index(index))));
        // Ignore a per-job file's kept columns, whose names could compete with its own.
        let is_kept =
            |role: ColumnRole, at| columns.is_per_job() && columns.name(at) != Some(role.word());
        named
            .filter(|&(role, at)| !self.has(role) && !self.uses(at) && !is_kept(role, at))
            .collect()
    }

    /// Fills what is missing from `candidates`, or says why that cannot be done without a guess.
    pub fn completed(
        &self,
        columns: &Columns,
        candidates: &[(ColumnRole, Position)],
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut selection = self.clone();
        if columns.names.is_empty()
            && options.arrival_all.is_none()
            && let [first, second] = columns.filled[..]
        {
            let mut free = [first, second].map(Position::Index).into_iter().filter(|&at| {
                !self.uses(at)
                    && !self.uses(Position::FromEnd(usize::from(at == Position::Index(first))))
            });
            for (role, is_missing) in [
                (ColumnRole::Arrival, self.for_arrival().is_none()),
                (ColumnRole::Service, self.for_service().is_none()),
            ] {
                if is_missing && let Some(at) = free.next() {
                    selection.set(role, Choice::of(at, columns));
                }
            }
        }
        if let ([only], true) =
            (&columns.filled[..], self.for_arrival().is_some() != self.for_service().is_some())
            && !self.uses(Position::Index(*only))
        {
            let role = if self.for_arrival().is_some() {
                ColumnRole::Service
            } else {
                ColumnRole::Arrival
            };
            selection.set(role, Choice::of(Position::Index(*only), columns));
        }
        let is_settled = selection.is_sufficient();
        let has_response =
            |role: ColumnRole| matches!(role, ColumnRole::Response | ColumnRole::Completion);
        let recovers = self.chosen().any(|(role, _)| has_response(role))
            || (options.describes_a_node() && candidates.iter().any(|row| has_response(row.0)));
        let mut contested = Vec::new();
        for role in ColumnRole::all() {
            let is_wanted = match role {
                ColumnRole::Priority => true,
                ColumnRole::Service => !is_settled && !recovers,
                ColumnRole::Arrival | ColumnRole::Interarrival => {
                    !is_settled
                        && self.for_arrival().is_none()
                        && !selection.has(ColumnRole::Arrival)
                }
                _ => !is_settled,
            };
            let found: Vec<Position> = candidates
                .iter()
                .filter(|row| is_wanted && row.0 == role)
                .map(|row| row.1)
                .collect();
            if let Some(&at) = found.first() {
                selection.set(role, Choice::of(at, columns));
            }
            if found.len() > 1 {
                contested.push((role, found));
            }
        }
        // An arrival and an end say all that a response would.
        let has_both_ends =
            selection.has(ColumnRole::Arrival) && selection.has(ColumnRole::Completion);
        let (needed, idle): (Vec<_>, Vec<_>) = contested.into_iter().partition(|&(role, _)| {
            selection.needs(role) && !(role == ColumnRole::Response && has_both_ends)
        });
        if !needed.is_empty() {
            return Err(Self::contest(&needed, columns));
        }
        idle.into_iter().for_each(|(role, _)| _ = selection.take(role));
        // If a log stamps only the start of each request, take that as the arrival.
        if selection.for_arrival().is_none()
            && selection.get(ColumnRole::Start).is_some_and(|start| !start.is_given)
        {
            selection.0.swap(ColumnRole::Arrival as usize, ColumnRole::Start as usize);
        }
        if selection.is_sufficient() {
            return Ok(selection);
        }
        let missing = match (selection.for_arrival(), selection.for_service()) {
            (None, None) => "arrival and which the service time",
            (None, _) => "arrival",
            _ => "service time",
        };
        Err(Error::input(format!("cannot tell which column is the {missing}; {}", columns.list()))
            .hint(
                "--arrival COL with --service COL or --response COL; for a server's log, --preset \
                 or --pattern",
            ))
    }

    /// Says that several columns could fill a role, and offers each of them.
    fn contest(contested: &[(ColumnRole, Vec<Position>)], columns: &Columns) -> Error {
        let (role, found) = &contested[0];
        let labels: Vec<_> = found.iter().map(|&at| columns.label(at)).collect();
        let message = format!(
            "{} could each be the {}; {}",
            labels.join(" and "),
            role.word(),
            columns.list()
        );
        let error = Error::input(message)
            .hint("naming the columns with --arrival COL, and --service COL or --response COL");
        (0..found.len()).fold(error, |error, place| {
            let named = |(role, found): &(ColumnRole, Vec<Position>)| {
                [role.flag(), columns.argument(found[place.min(found.len() - 1)])]
            };
            error.remedy(contested.iter().flat_map(named))
        })
    }
}
