//! `lindley presets`

use lindley::{KnownLog, Result};

use super::output::CommandOutput;

/// List the kinds of log that are known by their content, or print one to start your own from
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lindley presets
  lindley presets envoy > mine.toml")]
pub(super) struct Args {
    /// The one to print
    name: Option<String>,
}

impl Args {
    pub fn run(self) -> Result<CommandOutput> {
        let line = |log: &KnownLog| format!("{:14} {}\n", log.name, log.about);
        let text = match self.name {
            Some(name) => KnownLog::named(&name)?.text.into(),
            None => KnownLog::all().iter().map(line).collect::<String>(),
        };
        Ok(CommandOutput::Text(text))
    }
}
