//! The command.

fn main() -> std::process::ExitCode {
    noether_lab::command(std::env::args_os()).into()
}
