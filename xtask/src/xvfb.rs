//! An X server with no screen.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use anyhow::{Context, Result};

use crate::command;

/// Ends a process when dropped.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The server, and the name of its display.
pub fn start() -> Result<(Running, String)> {
    let mut server = command("Xvfb", "-displayfd 1 -screen 0 1400x900x24 -nolisten tcp -noreset");
    let mut server =
        Running(server.stdout(Stdio::piped()).spawn().context("Xvfb could not start")?);
    let mut number = String::new();
    BufReader::new(server.0.stdout.take().context("Xvfb said nothing")?).read_line(&mut number)?;
    Ok((server, format!(":{}", number.trim())))
}
