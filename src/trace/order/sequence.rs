//! What depends on the rows above: one tick for all, gaps added up, clocks carried over midnight.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::job::Batch;
use crate::time::{Clock, DAY, Decimal, StampKind, shifted};
use crate::trace::infer::Layout;
use crate::trace::options::ReadOptions;
use crate::trace::parse::{Block, Files};
use crate::trace::role::ColumnRole;
use crate::warning::Warning;
use crate::words::counted;

/// Rows read before the tick is fixed.
const LOOKAHEAD_ROWS: usize = 100_000;

/// Where the rows of one group have got to.
#[derive(Clone, Copy, Default)]
struct Latest {
    arrival: Option<f64>,
    /// In a trace of gaps, the sum of those above its first row.
    started: Option<f64>,
    days: f64,
    has_stepped_back: bool,
}

/// Jobs in the order of the files, with arrivals in ticks since the layout's base.
pub(crate) struct Sequence<'a> {
    files: &'a RefCell<Files<'a>>,
    pub layout: Arc<Layout>,
    /// Its origin is the base.
    pub clock: Clock,
    ahead: VecDeque<Block>,
    latest: Vec<Latest>,
    /// The sum of all gaps so far.
    elapsed: f64,
    accepts_any_order: bool,
    /// Whether the rows are surely in the order of their ends, as the lines of a log are.
    is_appended: bool,

    /// How often a log's clock stepped back other than past midnight.
    guessed_days: u64,
    out_of_order: u64,
    has_finer_rows: bool,
    finest_places: i32,
}

impl<'a> Sequence<'a> {
    pub fn new(files: &'a RefCell<Files<'a>>, options: &ReadOptions) -> Result<Self> {
        let mut ahead = VecDeque::new();
        let mut rows = 0;
        while rows < LOOKAHEAD_ROWS
            && let Some(block) = files.borrow_mut().next_block()?
        {
            rows += block.jobs.len();
            ahead.push_back(block);
        }
        let layout = files
            .borrow()
            .layout
            .clone()
            .filter(|_| rows > 0)
            .ok_or_else(|| files.borrow().nothing_left())?;
        let mut places = ahead.iter().map(|block| block.places).max().unwrap_or(0);
        if rows >= LOOKAHEAD_ROWS {
            places += spare_places(&ahead, places, layout.has(ColumnRole::Interarrival));
        }
        let _ = files.borrow().tick.set(places);
        let clock = Clock {
            kind: layout.kind(),
            zone: layout.notation.zone,
            in_seconds: layout.in_seconds(),
            own_unit: layout.own_unit(),
            origin: layout.base,
            ..Clock::plain(places)
        };
        Ok(Self {
            is_appended: layout.is_log && layout.logged.is_some() && !options.sort,
            guessed_days: 0,
            files,
            layout,
            clock,
            ahead,
            latest: Vec::new(),
            elapsed: 0.0,
            accepts_any_order: options.sort,
            out_of_order: 0,
            has_finer_rows: false,
            finest_places: 0,
        })
    }

    fn place(&mut self, mut block: Block) -> Result<Batch> {
        block.recount(self.clock.places);
        let Block { mut jobs, places, counts_from_zero, .. } = block;
        self.finest_places = self.finest_places.max(places);
        self.has_finer_rows |= places > self.clock.places
            && self.clock.places < Decimal::FLOAT_PLACES
            && jobs.arrival.iter().chain(&jobs.service).any(|time| time.fract() != 0.0);
        self.latest.resize(self.files.borrow().groups.len().max(1), Latest::default());
        if self.layout.has(ColumnRole::Interarrival) {
            self.add_up_gaps(&mut jobs, counts_from_zero)?;
        } else if self.clock.kind == StampKind::TimeOfDay || jobs.group.is_some() {
            (0..jobs.len()).try_for_each(|row| self.follow(&mut jobs, row))?;
        } else {
            self.out_of_order +=
                falls(&jobs.arrival) + u64::from(self.latest[0].arrival > Some(jobs.arrival[0]));
            self.latest[0].arrival = jobs.arrival.last().copied();
        }
        Ok(jobs)
    }

    fn add_up_gaps(&mut self, jobs: &mut Batch, counts_from_zero: [bool; 2]) -> Result<()> {
        let mut elapsed = self.elapsed;
        for (row, time) in jobs.arrival.iter_mut().enumerate() {
            // A group's clock starts at its first gap, then advances by the gaps of all groups.
            let started = jobs.group.as_ref().map_or(0.0, |groups| {
                *self.latest[groups[row] as usize].started.get_or_insert(elapsed)
            });
            elapsed += *time;
            *time = elapsed - started;
        }
        self.elapsed = elapsed;
        let mut first_early = None;
        let columns = [&mut jobs.logged_delay, &mut jobs.logged_response];
        for (column, _) in columns.into_iter().zip(counts_from_zero).filter(|pair| pair.1) {
            for (row, time) in column.iter_mut().flatten().enumerate() {
                *time -= jobs.arrival[row];
                if *time < 0.0 {
                    *time = f64::NAN;
                    first_early.get_or_insert(row);
                }
            }
        }
        let Some(row) = first_early.filter(|_| self.layout.logged.is_some()) else { return Ok(()) };
        let error = Error::input("the completion is before the arrival that the gaps add up to");
        Err(self.files.borrow().places.locate(error, jobs, row))
    }

    /// Sets one row after the one before it in its group.
    fn follow(&mut self, jobs: &mut Batch, row: usize) -> Result<()> {
        let latest = &mut self.latest[jobs.group_of(row)];
        let mut arrival = jobs.arrival[row];
        if let (Some(before), StampKind::TimeOfDay) = (latest.arrival, self.clock.kind) {
            let hour = self.clock.ticks(Decimal::from(DAY / 24));
            let back = (before - (arrival + latest.days * 24.0 * hour)) / hour;
            // In unsorted rows, a long step back may be another desk's morning, not a new day.
            if back > if self.accepts_any_order { 18.0 } else { 12.0 } {
                latest.days += 1.0;
            } else if back < -23.0 && latest.days > 0.0 {
                // A straggler from just before midnight.
                latest.days -= 1.0;
            } else if self.is_appended {
                let response =
                    jobs.logged_response.as_ref().map_or(0.0, |responses| responses[row]);
                let is_new_day = back - response / hour > 1.0;
                latest.days += f64::from(is_new_day);
                self.guessed_days += u64::from(is_new_day);
            } else if back > 1.0 {
                latest.has_stepped_back = true;
            }
            // Rows in any order can be sorted only if they are all of one day.
            if latest.has_stepped_back && (!self.accepts_any_order || latest.days > 0.0) {
                let error = Error::input(format!(
                    "the clock steps back from {} to {}: is it a 12-hour clock without AM and PM, \
                     or are there several days in the file?",
                    self.clock.instant(before),
                    self.clock.instant(arrival)
                ))
                .hint(
                    "24-hour times; --by DAY or --arrival DATE+TIME for several days; --sort for \
                     one day's rows in any order",
                )
                .remedy(["--sort"]);
                return Err(self.files.borrow().places.locate(error, jobs, row));
            }
            arrival += latest.days * 24.0 * hour;
        }
        self.out_of_order += u64::from(latest.arrival > Some(arrival));
        jobs.arrival[row] = arrival;
        latest.arrival = Some(arrival);
        Ok(())
    }

    /// The places of the finest time so far, unless times are floats.
    pub fn written_places(&self) -> Option<i32> {
        (self.finest_places < Decimal::FLOAT_PLACES).then_some(self.finest_places)
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = self.files.borrow().warnings();
        // A server writes a line when a request ends, so its log is never in order of arrival.
        let is_expected = self.layout.logged.is_some()
            && (self.layout.preset.is_some()
                || self.layout.is_log
                || !self.layout.has(ColumnRole::Arrival));
        if self.out_of_order > 0 && !is_expected {
            let rows = counted(self.out_of_order, "row");
            warnings.push(Warning::new(
                "sorted_rows",
                format!("{rows} out of order: the jobs were sorted by arrival"),
            ));
        }
        if self.guessed_days > 0 {
            let message = format!(
                "the lines have no dates, and where the clock steps back by hours ({}) the next day was taken to begin; if \
                 all are of one day, give --sort",
                counted(self.guessed_days, "time")
            );
            warnings.push(Warning::new("suspect_clock", message));
        }
        if self.has_finer_rows {
            let message = format!(
                "rows after the first 100,000 have over {} decimals; ties that depend on those \
                 digits may be rounded",
                self.clock.places
            );
            warnings.push(Warning::new("finer_rows", message));
        }
        warnings
    }
}

impl Iterator for Sequence<'_> {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Self::Item> {
        let block = self
            .ahead
            .pop_front()
            .map(Ok)
            .or_else(|| self.files.borrow_mut().next_block().transpose())?;
        Some(block.and_then(|block| self.place(block)))
    }
}

/// How many times are below the one before.
pub(super) fn falls(times: &[f64]) -> u64 {
    crate::numeric::vector::sum_of([times.get(1..).unwrap_or_default(), times], |[time, before]| {
        if time < before { 1.0 } else { 0.0 }
    }) as u64
}

/// Places kept spare for later rows that have more, as far as a trace 10,000 times as long as its
/// head would still be exact. A place costs only a factor of 5, since an `f64` doubles for free.
fn spare_places(head: &VecDeque<Block>, places: i32, has_gaps: bool) -> i32 {
    let spans = head.iter().map(|block| {
        let times = block.jobs.arrival.iter().map(|time| time.abs());
        shifted(
            if has_gaps { times.sum() } else { times.fold(0.0, f64::max) },
            places - block.places,
        )
    });
    let span: f64 = if has_gaps { spans.sum() } else { spans.fold(0.0, f64::max) };
    let fits = |spare: &i32| places + spare <= 9 && span * 1e4 * 5f64.powi(*spare) < 2f64.powi(53);
    [9, 6, 3].into_iter().find(fits).unwrap_or(0)
}
