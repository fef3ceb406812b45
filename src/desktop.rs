//! The app as a desktop's icon starts it, with no terminal.

#![windows_subsystem = "windows"]

fn main() -> std::process::ExitCode {
    bourdon::run_from_desktop()
}
