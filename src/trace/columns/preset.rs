//! Kinds of log that are known by name. Each is a file of reading settings in `presets/`.

use std::sync::LazyLock;

use serde::Deserialize;

use super::rule::{Action, Condition};
use crate::error::{Result, named};
use crate::time::Unit;
use crate::trace::format::{Columns, Syntax};
use crate::trace::options::LoggedAs;
use crate::trace::role::Role;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Preset {
    pub name: String,
    #[serde(default)]
    syntax: Syntax,
    /// Columns that identify a file as this kind when no preset is named.
    #[serde(default)]
    implied_by: Vec<String>,
    /// The stamp first, then the duration: the file must have these two. It may have the others.
    pub columns: Vec<(Role, String)>,
    /// A column of delays that is only observed: service is still recovered from the responses.
    pub queue_time: Option<String>,
    pub time_unit: Option<Unit>,
    pub duration_unit: Unit,
    /// A rule about a column that the file lacks is left out.
    #[serde(default)]
    pub rules: Vec<PresetRule>,
    #[serde(default)]
    pub doubt: Doubt,
    pub logged_as: LoggedAs,
    /// What the report has to say about this kind of log.
    pub remark: Option<String>,
}

#[derive(Debug, Deserialize)]
pub(crate) struct PresetRule {
    pub column: String,
    #[serde(flatten)]
    pub condition: Condition,
    pub action: Action,
}

/// The warning for the rows that a rule finds doubtful.
#[derive(Debug, Default, Deserialize)]
pub(crate) struct Doubt {
    pub code: String,
    pub words: String,
}

/// Where presets share a name, the first whose stamp column is in the file is used.
static PRESETS: LazyLock<Vec<Preset>> = LazyLock::new(|| {
    let files = [
        include_str!("presets/jmeter.toml"),
        include_str!("presets/k6-json.toml"),
        include_str!("presets/k6-csv.toml"),
        include_str!("presets/nginx.toml"),
        include_str!("presets/apache.toml"),
        include_str!("presets/haproxy.toml"),
        include_str!("presets/swf.toml"),
        include_str!("presets/sacct.toml"),
    ];
    files.map(|text| toml::from_str(text).expect("the built-in presets are tested")).into()
});

fn by_name(name: &str) -> Result<&'static Preset> {
    let mut table: Vec<_> = PRESETS.iter().map(|preset| (preset.name.as_str(), preset)).collect();
    table.dedup_by_key(|row| row.0);
    named("preset", name, &table)
}

pub(crate) fn syntax(name: Option<&str>) -> Result<&'static Syntax> {
    name.map_or(Ok(&Syntax::Any), |name| Ok(&by_name(name)?.syntax))
}

/// The preset that is named, or else the one that the columns imply.
pub(crate) fn find(name: Option<&str>, columns: &Columns) -> Result<Option<&'static Preset>> {
    let Some(first) = name.map(by_name).transpose()? else {
        // All of `implied_by` must be there, or else its first two with their exact spelling.
        let has = |name: &String| matches!(columns.find(name), Ok(Some(_)));
        let is_spelled = |name: &String| columns.names.iter().any(|known| known == name);
        let is_implied = |names: &[String]| {
            !names.is_empty() && (names.iter().all(has) || names[..2].iter().all(is_spelled))
        };
        return Ok(PRESETS.iter().find(|preset| is_implied(&preset.implied_by)));
    };
    let fits = |preset: &&Preset| {
        preset.name == first.name && matches!(columns.find(&preset.columns[0].1), Ok(Some(_)))
    };
    Ok(PRESETS.iter().find(fits).or(Some(first)))
}
