//! Standard output.

use std::io::{self, Write};

use crate::error::Error;

/// Writes lines to standard output. A reader that stops early, such as `head`, is not an error.
pub(super) fn print(text: &str) -> Result<(), Error> {
    match writeln!(io::stdout(), "{}", text.trim_end()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(error).in_file("standard output"))
        }
        _ => Ok(()),
    }
}
