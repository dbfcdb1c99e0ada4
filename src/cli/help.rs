//! The help in its three lengths: `-h`, `--help` and the man pages. All come from the flags' own text.

use std::io::Write;
use std::path::Path;

use clap::{Arg, Command};
use lindley::{Error, OutputFile, Result};

/// The flags that `-h` shows for a command with many, in addition to the required ones.
const EVERYDAY: &str = "arrival interarrival service response abandoned class where preset time-unit \
    logged-servers logged-cores logged-busy skip-bad-rows traffic scale-service discipline servers schedule capacity patience \
    replications within format plot per-job output timeline bucket vary target jobs duration seed metric \
    arrival-rate service-mean service-rate service-cv test-service help";
/// A command with no more flags than this shows them all.
const FEW_FLAGS: usize = 25;

/// Moves the description into a preamble, since with a long description clap spends three lines on
/// each flag.
pub(super) fn compact(command: Command) -> Command {
    let about = command.get_long_about().or(command.get_about()).cloned().unwrap_or_default();
    let template = "{before-help}{usage-heading} {usage}\n\n{all-args}{after-help}";
    command.long_about(None).before_help(about).help_template(template)
}

/// Hides all but the everyday flags, and says where the others are.
pub(super) fn everyday(command: Command) -> Command {
    let count = command.get_arguments().filter(|flag| !flag.is_positional()).count();
    if count <= FEW_FLAGS {
        return command;
    }
    let is_kept = |flag: &Arg| {
        flag.get_help_heading().is_none()
            || flag.is_required_set()
            || EVERYDAY.split(' ').any(|name| flag.get_long() == Some(name))
    };
    let examples = command.get_after_help().cloned().unwrap_or_default();
    command.mut_args(|flag| if is_kept(&flag) { flag } else { flag.hide(true) }).after_help(
        format!("These are the everyday flags. --help shows all {count}.\n\n{examples}"),
    )
}

/// Writes a page for the command, and one for each under it.
pub(super) fn write_man_pages(command: Command, folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .map_err(|error| Error::from(error).in_file(folder.display()))?;
    let mut command = command.disable_help_subcommand(true);
    command.build();
    for command in std::iter::once(&command).chain(command.get_subcommands()) {
        let page = clap_mangen::Man::new(command.clone())
            .source(concat!("lindley ", env!("CARGO_PKG_VERSION")));
        let mut text = Vec::new();
        page.render(&mut text)?;
        let mut file = OutputFile::create(folder.join(page.get_filename()))?;
        file.write_all(&text)?;
        file.finish()?;
    }
    Ok(())
}
