//! Reads files as editors really save them, in any common encoding and with any line ending, and
//! writes them whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use crate::error::Error;

/// The largest instrument or tuning file. The largest factory instrument is a few kilobytes.
pub(crate) const MAX_TEXT_BYTES: u64 = 1 << 20;

/// Reads a text file, with `\n` line endings and no byte-order mark. The error names the file.
pub(crate) fn read(path: &Path) -> Result<String, Error> {
    decode(&read_bytes(path, MAX_TEXT_BYTES)?).map_err(|error| error.in_file(path.display()))
}

/// Reads a whole file, unless it is longer than `limit`, which is a whole number of megabytes.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, Error> {
    let refuse = |error| io_error(path, &error);
    let file = File::open(path).map_err(refuse)?;
    let stated = file.metadata().map_err(refuse)?.len();
    let mut bytes = Vec::new();
    if stated <= limit {
        // A pipe states no length, so the read is bounded too.
        file.take(limit + 1).read_to_end(&mut bytes).map_err(refuse)?;
    }
    if stated.max(bytes.len() as u64) > limit {
        let cause = format!("the file is larger than the limit of {} MB", limit >> 20);
        return Err(Error::new(cause).in_file(path.display()));
    }
    Ok(bytes)
}

/// Writes a text file, making its folder if need be. Returns `false` if there is one already and it
/// may not be replaced.
pub(crate) fn write(path: &Path, text: &str, may_replace: bool) -> Result<bool, Error> {
    let fill = |file: &mut File| file.write_all(text.as_bytes()).and_then(|()| file.sync_all());
    match fs::create_dir_all(folder_of(path)).map(|()| write_whole(path, may_replace, fill)) {
        Ok(Ok(())) => Ok(true),
        Ok(Err(error)) if error.kind() == io::ErrorKind::AlreadyExists => Ok(false),
        Ok(Err(error)) | Err(error) => Err(io_error(path, &error)),
    }
}

/// Fills a draft, and only then gives it the file's name. A link is followed, not replaced.
pub(crate) fn write_whole(
    path: &Path,
    may_replace: bool,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    // Opened by hand to get a new file's usual permissions, not a temporary file's.
    let open = |path: &Path| File::create_new(path);
    let mut draft = tempfile::Builder::new().make_in(folder_of(&target), open)?;
    fill(draft.as_file_mut())?;
    let placed = if may_replace { draft.persist(target) } else { draft.persist_noclobber(target) };
    placed.map(drop).map_err(|failure| failure.error)
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Says what went wrong with a file, without the system's error number.
pub(crate) fn io_error(path: &Path, error: &io::Error) -> Error {
    let cause = match error.kind() {
        _ if path.is_dir() => "this is a folder, not a file".to_owned(),
        io::ErrorKind::NotFound => "there is no such file or folder".to_owned(),
        _ => error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase(),
    };
    Error::new(cause).in_file(path.display())
}

fn decode(bytes: &[u8]) -> Result<String, Error> {
    // Without a byte-order mark, UTF-16 shows in the zero half of its first, ASCII, character.
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => {
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            match str::from_utf8(bytes) {
                Ok(text) => text.to_owned(),
                Err(_) => {
                    refuse_other_code_pages(bytes)?;
                    // Piece by piece, since a file that two editors have saved can hold both.
                    let pieces = bytes.utf8_chunks().map(|piece| (piece.valid(), piece.invalid()));
                    pieces
                        .flat_map(|(valid, rest)| {
                            valid.chars().chain(rest.iter().copied().map(latin1))
                        })
                        .collect()
                }
            }
        }
    };
    if text.contains('\0') {
        return Err(Error::new("this is not text in UTF-8, UTF-16 or Latin-1"));
    }
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    let text = text.ok().filter(|_| odd_byte.is_empty());
    text.ok_or_else(|| Error::new("the file starts as UTF-16 text, but is damaged or cut short"))
}

/// Latin-1 has an accent here and there. Whole words above ASCII, or the bytes that it hardly uses and
/// Shift JIS is full of, mean some other code page, and nothing says which. Comments do not matter.
fn refuse_other_code_pages(bytes: &[u8]) -> Result<(), Error> {
    let is_foreign = |line: &[u8]| {
        line.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii()))
            || line.iter().any(|byte| [0x81, 0x83, 0x8d, 0x8f, 0x90, 0x9d].contains(byte))
    };
    let is_comment = |line: &[u8]| matches!(line.trim_ascii_start(), [b'#' | b'!', ..]);
    match bytes.split(|&byte| byte == b'\n').position(|line| !is_comment(line) && is_foreign(line))
    {
        // What is not text at all is refused as that.
        Some(index) if !bytes.contains(&0) => {
            let cause = "its letters are not in UTF-8, UTF-16 or Latin-1; save the file as UTF-8";
            Err(Error::new(cause).at(format!("line {}", index + 1)))
        }
        _ => Ok(()),
    }
}

/// Latin-1 as Windows writes it, with punctuation in place of the upper control codes.
fn latin1(byte: u8) -> char {
    const FROM_0X80: &str = "€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    let punctuation = byte.checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index.into()));
    punctuation.unwrap_or(byte.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "title = \"Vielle à roue – Œuvre\"\nformat = 1\n";

    #[test]
    fn every_encoding_and_line_ending_reads_as_the_clean_text() {
        for ending in ["\n", "\r\n", "\r"] {
            for mark in ["", "\u{feff}"] {
                let text = format!("{mark}{}", CLEAN.replace('\n', ending));
                let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [little, big, text.into_bytes()] {
                    assert_eq!(decode(&bytes).unwrap(), CLEAN);
                }
            }
        }
        let windows = b"title = \"Vielle \xe0 roue \x96 \x8cuvre\"\r\nformat = 1\r\n\x1a";
        assert_eq!(decode(windows).unwrap(), CLEAN);
        assert_eq!(decode(b"So\xeb D\xc3\xb4l").unwrap(), "Soë Dôl");
    }

    #[test]
    fn another_code_page_is_refused_with_its_line_unless_it_is_in_a_comment() {
        // Words in Windows-1251, Shift JIS and Windows-1250.
        for word in [&b"\xc3\xf3\xf1\xeb\xe8"[..], b"\x83\x6e\x81\x5b\x83\x76", b"\x8duk"] {
            let message = decode(&[b"format = 1\ntitle = '", word, b"'"].concat()).unwrap_err();
            assert!(message.to_string().starts_with("line 2: its letters are not in UTF-8"));
            assert!(decode(&[b"format = 1\n # ", word].concat()).is_ok());
        }
        assert_eq!(decode(b"\xfe\xfd\xf0ing").unwrap(), "þýðing");
    }

    #[test]
    #[cfg(unix)]
    fn a_written_file_has_the_usual_permissions_and_a_link_to_it_stays_a_link() {
        let folder = tempfile::tempdir().unwrap();
        let [file, link, plain] =
            ["new/file", "link", "plain"].map(|name| folder.path().join(name));
        assert_eq!(write(&file, "old", false), Ok(true));
        std::os::unix::fs::symlink(&file, &link).unwrap();
        assert_eq!([false, true].map(|may| write(&link, "new", may)), [Ok(false), Ok(true)]);
        assert!(link.is_symlink() && read(&file).unwrap() == "new");
        let usual = File::create(plain).unwrap().metadata().unwrap().permissions();
        assert_eq!(file.metadata().unwrap().permissions(), usual);
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert!(decode(b"MThd\0\0\0\x06").unwrap_err().to_string().contains("not text"));
        assert!(decode(b"\xff\xfea\0b").unwrap_err().to_string().contains("cut short"));
    }

    #[test]
    fn no_bytes_make_the_decoder_panic_or_leave_a_carriage_return() {
        let mut random = fastrand::Rng::with_seed(1);
        let likely = [0, 0xff, 0xfe, 0xef, 0xbb, 0xbf, 0xd8, 0x85, b'\r', b'\n', b'a'];
        for _ in 0..20_000 {
            let bytes: Vec<u8> =
                (0..random.usize(..9)).filter_map(|_| random.choice(likely)).collect();
            assert!(!decode(&bytes).is_ok_and(|text| text.contains(['\r', '\0'])), "{bytes:?}");
        }
    }

    #[test]
    fn errors_name_the_file_and_the_cause() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("big.toml");
        let message = |path: &Path| read(path).unwrap_err().to_string();
        assert!(message(&path).ends_with("big.toml: there is no such file or folder"));
        assert!(message(folder.path()).ends_with("this is a folder, not a file"));
        File::create(&path).unwrap().set_len(MAX_TEXT_BYTES + 1).unwrap();
        assert!(message(&path).ends_with("big.toml: the file is larger than the limit of 1 MB"));
    }
}
