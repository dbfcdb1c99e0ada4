//! The `lindley` command: parse, run, print the error.

mod cli;

use std::process::ExitCode;

use lindley::ErrorKind;

fn main() -> ExitCode {
    match cli::run() {
        Ok(cli::Status::Done) => ExitCode::SUCCESS,
        Ok(cli::Status::CheckFailed) => {
            cli::terminal::error("a consistency check failed, so these figures cannot be trusted");
            ExitCode::from(3)
        }
        Err(error) if error.kind() == ErrorKind::ClosedPipe => ExitCode::SUCCESS,
        Err(error) => {
            cli::terminal::error(&error);
            ExitCode::from(if error.kind() == ErrorKind::Usage { 2 } else { 1 })
        }
    }
}
