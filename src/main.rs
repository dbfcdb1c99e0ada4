//! The `lindley` command.

fn main() -> std::process::ExitCode {
    lindley::cli::main(std::env::args_os().skip(1).collect()).into()
}
