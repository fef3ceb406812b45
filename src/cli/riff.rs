//! The chunks that WAV and MIDI files are made of: a four-letter id, a length and the bytes.

/// Each chunk's id and bytes. One that runs past the end of the file gives what there is, as
/// recorders that write to a pipe cannot state a length.
pub(super) fn chunks(
    mut bytes: &[u8],
    read_length: fn([u8; 4]) -> u32,
    alignment: usize,
) -> impl Iterator<Item = (&[u8; 4], &[u8])> {
    std::iter::from_fn(move || {
        let (id, rest) = bytes.split_first_chunk()?;
        let (length, rest) = rest.split_first_chunk()?;
        let length = rest.len().min(read_length(*length) as usize);
        bytes = rest.get(length.next_multiple_of(alignment)..).unwrap_or_default();
        Some((id, &rest[..length]))
    })
}

/// The first chunk with this id in a RIFF file of the given form, or in its big-endian or 64-bit twin.
pub(super) fn riff_chunk<'a>(bytes: &'a [u8], form: &[u8; 4], id: &[u8; 4]) -> Option<&'a [u8]> {
    let read_length = match bytes.get(..4)? {
        b"RIFF" | b"RF64" | b"BW64" => u32::from_le_bytes,
        b"RIFX" => u32::from_be_bytes,
        _ => return None,
    };
    let inside = bytes.get(8..)?.strip_prefix(form)?;
    chunks(inside, read_length, 2).find(|(own, _)| *own == id).map(|(_, contents)| contents)
}
