//! Gives a WAV file the plainest header that describes its samples.
//!
//! `symphonia` knows neither RF64 nor big-endian WAV. It also refuses wrong lengths, depths such as 20
//! bits and more than 26 channels, all of which recorders write.

use crate::cli::riff::riff_chunk;
use crate::error::Error;

const INTEGER: u16 = 1;
const FLOAT: u16 = 3;
const A_LAW: u16 = 6;
const MU_LAW: u16 = 7;
const EXTENSIBLE: u16 = 0xfffe;

pub(super) fn is_wave(bytes: &[u8]) -> bool {
    bytes.get(8..12) == Some(b"WAVE")
}

/// Rewrites the file as one channel that holds all its channels' samples in turn, and returns how many
/// channels those are.
pub(super) fn simplify(bytes: &mut Vec<u8>) -> Result<usize, Error> {
    let chunk = |id| riff_chunk(bytes, b"WAVE", id);
    let format = chunk(b"fmt ").ok_or_else(|| Error::new("the file does not state its format"))?;
    let data = chunk(b"data").ok_or_else(|| Error::new("the file holds no audio"))?;
    let is_big_endian = bytes.starts_with(b"RIFX");
    let field = |at: usize, width: usize| {
        let field = format.get(at..at + width);
        let field = field.ok_or_else(|| Error::new("the file's format is cut short"))?.iter();
        let join = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
        Ok::<_, Error>(if is_big_endian { field.fold(0, join) } else { field.rfold(0, join) })
    };
    let encoding = match field(0, 2)? as u16 {
        // Big-endian writers differ on whether this is a field of two bytes or of four.
        EXTENSIBLE => field(24, 2)?.max(field(26, 2)?) as u16,
        plain => plain,
    };
    let (channels, rate, frame_bytes) = (field(2, 2)?, field(4, 4)?, field(12, 2)?);
    let width = frame_bytes.checked_div(channels).filter(|width| width * channels == frame_bytes);
    let ((INTEGER, Some(width @ 1..=4))
    | (FLOAT, Some(width @ (4 | 8)))
    | (A_LAW | MU_LAW, Some(width @ 1))) = (encoding, width)
    else {
        return Err(Error::new("its encoding cannot be read; save it as PCM or float"));
    };
    // RF64 states the length of its audio here, and so tells it from any chunk that follows.
    let long_length = chunk(b"ds64").and_then(|sizes| sizes.get(8..)?.first_chunk().copied());
    let long_length = long_length.map(u64::from_le_bytes).filter(|length| *length > 0);
    let length = long_length.unwrap_or(u64::MAX).min(data.len() as u64) as u32;
    let length = length - length % frame_bytes;
    let start = data.as_ptr().addr() - bytes.as_ptr().addr();

    bytes.truncate(start + length as usize);
    if is_big_endian {
        bytes[start..].chunks_exact_mut(width as usize).for_each(<[u8]>::reverse);
    }
    let header: [&[u8]; 10] = [
        b"RIFF\xff\xff\xff\xffWAVEfmt \x12\0\0\0",
        &encoding.to_le_bytes(),
        &1u16.to_le_bytes(),
        &rate.to_le_bytes(),
        &rate.wrapping_mul(width).to_le_bytes(),
        &(width as u16).to_le_bytes(),
        &(8 * width as u16).to_le_bytes(),
        b"\0\0",
        b"data",
        &length.to_le_bytes(),
    ];
    bytes.splice(..start, header.concat());
    Ok(channels as usize)
}
