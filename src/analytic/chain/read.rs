//! Reading a chain: a square matrix, or rows of from, to and rate.

use std::borrow::Cow;

use indexmap::IndexSet;

use super::closed::Flows;
use super::rates::Rates;
use crate::error::{Error, Result};
use crate::trace::records;
use crate::words::{counted, quoted};

const MOST_DENSE: usize = 2000;
const MOST_SPARSE: usize = 1_000_000;
/// A row may miss its sum by this share of its largest entry, as when thirds are written out.
const SLACK: f64 = 2e-6;

/// A line's number, and its fields.
type Line<'a> = (u64, Vec<Cow<'a, str>>);

pub(crate) fn parse_chain(text: &str) -> Result<Rates> {
    // A title, or the fence of a Markdown block, is one field that is no number.
    let is_title = |(_, fields): &Line<'_>| matches!(&fields[..], [only] if number(only).is_none());
    let has_columns = records(text).any(|(_, fields)| fields.len() > 1);
    let lines = records(text).skip_while(|line| has_columns && is_title(line));
    let mut lines = lines.filter(|(_, fields)| !fields[0].starts_with("```")).peekable();
    let (_, first) = lines.peek().cloned().ok_or_else(|| Error::input("the file is empty"))?;
    let column =
        |names: &[&str]| first.iter().position(|name| names.contains(&&*name.to_lowercase()));
    if let (Some(from), Some(to)) = (column(&["from", "source"]), column(&["to", "target"])) {
        let chances = column(&["p", "prob", "probability", "chance"]);
        let third = (first.len() == 3).then(|| 3 - from - to);
        if let Some(rate) = column(&["rate"]).xor(chances).or(third) {
            let width = first.len();
            let moves = lines.skip(1).map(|(line, mut fields)| {
                if fields.len() <= width {
                    fields.resize(width, Cow::default());
                    fields =
                        [from, to, rate].map(|column| std::mem::take(&mut fields[column])).into();
                }
                (line, fields)
            });
            return of_moves(moves, Some(chances.is_some()));
        }
    }
    let height = lines.clone().count();
    let has_names = first.iter().any(|field| number(field).is_none());
    let is_move = first.len() == 3 && number(&first[2]).is_some() && !first[0].is_empty();
    if is_move && (height > 3 || number(&first[1]).is_none()) {
        return of_moves(lines, None);
    }
    // A header of numeric state names shows only as one line more than a square matrix has.
    let has_header = first.last().is_some_and(|last| number(last).is_none())
        || first[0].is_empty()
        || height == first.len() + 1
        || (has_names && height == first.len());
    let header = lines.next_if(|_| has_header);
    of_matrix(header, lines, height - usize::from(has_header))
}

fn of_matrix<'a>(
    header: Option<Line<'a>>,
    lines: impl Iterator<Item = Line<'a>>,
    count: usize,
) -> Result<Rates> {
    if !(1..=MOST_DENSE).contains(&count) {
        return Err(Error::input(format!(
            "a matrix has from 1 to the limit of 2,000 rows, not {count}"
        ))
        .hint("rows of from,to,rate for a larger chain"));
    }
    let heads = header.as_ref().map(|(line, heads)| match heads.len().checked_sub(count) {
        Some(corner @ (0 | 1)) => Ok(&heads[corner..]),
        _ => Err(Error::input(format!(
            "the header has {}, and there are {count} rows",
            counted(heads.len() as u64, "name")
        ))
        .at_line(*line)),
    });
    let heads = heads.transpose()?;
    let mut chain = Rates { names: IndexSet::new(), flows: Vec::new(), is_discrete: true };
    for (state, (line, fields)) in lines.enumerate() {
        let fault = |message: String| Error::input(message).at_line(line);
        let (own, entries) = fields.split_at(
            fields.len().checked_sub(count).filter(|&names| names <= 1).ok_or_else(|| {
                fault(format!("the row has {} fields, and the matrix {count} rows", fields.len()))
                    .hint("a square matrix, or rows of from,to,rate under that header")
            })?,
        );
        let head = heads.map(|heads| &heads[state]);
        if let Some((own, head)) = own.first().zip(head).filter(|(own, head)| own != head) {
            return Err(fault(format!(
                "row {} is {}, and that column {}",
                state + 1,
                quoted(own),
                quoted(head)
            ))
            .hint("the same order in both"));
        }
        if !chain
            .names
            .insert(own.first().or(head).map_or((state + 1).to_string(), |name| name.to_string()))
        {
            return Err(fault("this state's name is repeated".into()));
        }
        let entries = entries
            .iter()
            .enumerate()
            .map(|(to, text)| entry(text, to == state).map_err(|error| error.at_line(line)));
        let entries = entries.collect::<Result<Vec<f64>>>()?;
        let sum: f64 = entries.iter().sum();
        let size = entries.iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
        let is_discrete = (sum - 1.0).abs() <= SLACK && entries[state] >= 0.0;
        if !(is_discrete || sum.abs() <= SLACK * size)
            || (state > 0 && is_discrete != chain.is_discrete)
        {
            let wanted = if state == 0 {
                "1 or 0"
            } else if chain.is_discrete {
                "1"
            } else {
                "0"
            };
            return Err(wrong_sum("the row sums", sum, wanted).at_line(line));
        }
        chain.is_discrete = is_discrete;
        chain.flows.push(
            entries
                .into_iter()
                .enumerate()
                .filter(|&(to, rate)| to != state && rate > 0.0)
                .collect(),
        );
    }
    Ok(chain)
}

/// `are_chances` is what a header says. Without one, they are if those from each state sum to 1.
fn of_moves<'a>(lines: impl Iterator<Item = Line<'a>>, are_chances: Option<bool>) -> Result<Rates> {
    let mut names = IndexSet::new();
    let mut flows = Flows::new();
    // For each state: the sum of its entries, and its first line.
    let mut sums = Vec::<(f64, u64)>::new();
    let mut has_loop = false;
    for (line, fields) in lines {
        let [from, to, rate] = &fields[..] else {
            return Err(Error::input(format!(
                "the row has {} fields, not from, to and rate",
                fields.len()
            ))
            .at_line(line));
        };
        let [from, to] = [from, to].map(|name| {
            names.get_index_of(&**name).unwrap_or_else(|| names.insert_full(name.to_string()).0)
        });
        if names.len() > MOST_SPARSE {
            return Err(Error::input("there are over the limit of 1,000,000 states").at_line(line));
        }
        let rate = entry(rate, from == to && are_chances != Some(true))
            .map_err(|error| error.at_line(line))?;
        flows.resize(names.len(), Vec::new());
        sums.resize(names.len(), (0.0, 0));
        sums[from] = (sums[from].0 + rate, if sums[from].1 == 0 { line } else { sums[from].1 });
        has_loop |= from == to && rate > 0.0;
        flows[from].extend((from != to && rate > 0.0).then_some((to, rate)));
    }
    let off = sums.iter().position(|&(sum, line)| line > 0 && (sum - 1.0).abs() > SLACK);
    let is_discrete =
        are_chances.map_or(off.is_none(), |are_chances| are_chances || (has_loop && off.is_none()));
    if let Some(state) = off.filter(|_| is_discrete) {
        return Err(wrong_sum(
            &format!("the chances from {} sum", quoted(&names[state])),
            sums[state].0,
            "1",
        )
        .at_line(sums[state].1));
    }
    for row in &mut flows {
        row.sort_by_key(|flow| flow.0);
        *row = row
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|flow| flow.1).sum()))
            .collect();
    }
    if names.is_empty() {
        Err(Error::input("the file has no rows"))
    } else {
        Ok(Rates { names, flows, is_discrete })
    }
}

fn wrong_sum(what: &str, sum: f64, wanted: &str) -> Error {
    let sum: f64 = format!("{sum:.8e}").parse().unwrap_or(sum);
    Error::input(format!("{what} to {sum}, not {wanted}"))
        .hint("chances that sum to 1, or rates with a diagonal that makes each row 0; 1/3 is exact")
}

/// A decimal, which between semicolons may have a comma, or a fraction.
fn number(text: &str) -> Option<f64> {
    let read =
        |text: &str| text.trim().parse().or_else(|_| text.replace(',', ".").parse::<f64>()).ok();
    text.split_once('/')
        .map_or_else(|| read(text), |(over, under)| Some(read(over)? / read(under)?))
        .filter(|number| number.is_finite())
}

fn entry(text: &str, may_be_negative: bool) -> Result<f64> {
    match number(text) {
        Some(rate) if rate < 0.0 && !may_be_negative => {
            Err(Error::input(format!("{text} is negative, which only a diagonal of rates may be")))
        }
        Some(rate) if rate == 0.0 || (1e-100..=1e100).contains(&rate.abs()) => Ok(rate),
        _ => {
            Err(Error::input(format!("{} is not 0 or a number from 1e-100 to 1e100", quoted(text))))
        }
    }
}
