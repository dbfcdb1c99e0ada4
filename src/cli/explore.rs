//! `lindley explore`

use std::io::Write;
use std::path::PathBuf;

use clap::ValueHint;
use lindley::{Error, ReadOptions, Result, Scenario};

use super::context::Context;
use super::flags::Flags;
use super::output::CommandOutput;
use super::terminal;
use crate::explore::{PageFlags, Server, TraceCache};

/// Move a slider, and watch the queue answer
///
/// Reads the trace once and serves a page about it on 127.0.0.1, until Ctrl-C. With no trace, the page
/// offers samples, and takes a dropped file of up to 512 MiB.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lindley explore
  lindley explore data/access.log --class route
  lindley explore data/shop.csv --servers 2 --port 8000 --no-open")]
pub(super) struct Args {
    /// A file, or - for standard input; several files are one trace
    #[arg(value_name = "TRACE", value_hint = ValueHint::FilePath)]
    paths: Vec<PathBuf>,

    /// The port to listen on [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,

    /// Only print the address, and open no browser
    #[arg(long)]
    no_open: bool,

    #[command(flatten)]
    reading: Flags<ReadOptions>,

    #[command(flatten)]
    scenario: Flags<Scenario>,
}

fn owned<S>(flags: Flags<S>) -> PageFlags {
    PageFlags(flags.given.into_iter().map(|(name, value)| (name.into(), value)).collect())
}

impl Args {
    pub fn run(self, context: &Context) -> Result<CommandOutput> {
        if self.reading.has("by") {
            return Err(Error::usage("explore shows one queue, so it takes no --by")
                .hint("--where COL=V for one group, or --class COL"));
        }
        let server = Server::listen(self.port.unwrap_or(0))?;
        let cache = TraceCache::new(
            self.paths,
            owned(self.reading),
            owned(self.scenario),
            &context.progress,
        )?;
        context.clear_bar();
        let address = server.address()?;
        writeln!(std::io::stdout(), "{address}")?;
        let _ = writeln!(
            std::io::stderr(),
            "The page is served at that address until you press Ctrl-C."
        );
        if !self.no_open {
            std::thread::spawn(move || show(&address));
        }
        match server.serve(cache)? {}
    }
}

/// Some browsers return only when they are closed.
fn show(address: &str) {
    let opened = match std::env::var("BROWSER") {
        Ok(browser) if !browser.is_empty() => {
            open::with(address, browser).or_else(|_| open::that(address))
        }
        _ => open::that(address),
    };
    if opened.is_err() {
        terminal::warning("no browser could be opened: copy the address into one");
    }
}
