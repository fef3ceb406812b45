//! The `bourdon` command.

fn main() -> std::process::ExitCode {
    bourdon::run_command()
}
