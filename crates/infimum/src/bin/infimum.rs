//! The `infimum` command.

fn main() -> std::process::ExitCode {
    infimum::command::main(std::env::args_os().skip(1).collect())
}
