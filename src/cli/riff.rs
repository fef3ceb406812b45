//! The chunks that WAV and MIDI files are made of: a four-letter id, a length and the bytes.

/// The chunks inside a RIFF file of the given form, or `None` if it is not one.
pub(super) fn riff_chunks<'a>(
    bytes: &'a [u8],
    form: &[u8; 4],
) -> Option<impl Iterator<Item = (&'a [u8; 4], &'a [u8])> + use<'a>> {
    let is_riff = bytes.starts_with(b"RIFF") && bytes.get(8..12)? == form;
    is_riff.then(|| chunks(&bytes[12..], u32::from_le_bytes, 2))
}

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
