//! Decodes the payload of one frame into contacts, in millimetres and grams.

/// The bit of a frame's content, and of the content register, that stands for contacts.
pub(super) const CONTACTS: u8 = 0x04;

/// Bytes in every contact record, and those added by each bit of the contact mask: the ellipse,
/// the deltas, the bounding box and the peak. None of the additions is used.
const RECORD_BYTES: usize = 10;
const OPTIONAL_BYTES: [usize; 4] = [6, 8, 8, 6];

/// The size and units of a device's sensor, as it reports them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sensor {
    pub size_mm: [f32; 2],
    pub mm_per_unit: f32,
    pub grams_per_unit: f32,
    pub most_contacts: u8,
}

/// Where a contact is in its life. An `End` repeats the last force, so only this tells of a release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Start,
    Move,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Contact {
    /// Reused as soon as its contact has ended.
    pub id: u8,
    pub phase: Phase,
    /// From the top left corner, the top being the edge with the LEDs.
    pub at_mm: [f32; 2],
    pub grams: f32,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Frame {
    /// Counts the frames scanned, fetched or not, and wraps.
    pub counter: u8,
    /// The device's clock, which wraps after 71 minutes.
    pub microseconds: u32,
    pub contacts: Vec<Contact>,
}

impl Frame {
    /// `None` if the payload has no contact section, or is not laid out as its header says.
    pub fn parse(payload: &[u8], sensor: &Sensor) -> Option<Self> {
        let (&[content, counter, t0, t1, t2, t3, mask, count], records) =
            payload.split_first_chunk()?;
        if content & CONTACTS == 0 || mask > 0x0f || count > sensor.most_contacts {
            return None;
        }
        let optional = (0..4).filter(|bit| mask >> bit & 1 == 1).map(|bit| OPTIONAL_BYTES[bit]);
        let record_bytes = RECORD_BYTES + optional.sum::<usize>();
        let (records, rest) = records.split_at_checked(record_bytes * usize::from(count))?;
        if content == CONTACTS && !rest.is_empty() {
            return None;
        }
        let contacts = records.chunks(record_bytes).filter_map(|record| {
            let word = |at: usize| f32::from(u16::from_le_bytes([record[at], record[at + 1]]));
            let phase = match record[1] {
                1 => Phase::Start,
                2 => Phase::Move,
                3 => Phase::End,
                _ => return None,
            };
            let at_mm = [word(2) * sensor.mm_per_unit, word(4) * sensor.mm_per_unit];
            Some(Contact { id: record[0], phase, at_mm, grams: word(6) * sensor.grams_per_unit })
        });
        let microseconds = u32::from_le_bytes([t0, t1, t2, t3]);
        Some(Self { counter, microseconds, contacts: contacts.collect() })
    }

    /// How many frames were scanned between an earlier one and this, and never arrived.
    pub fn lost_since(&self, earlier_counter: u8) -> u8 {
        self.counter.wrapping_sub(earlier_counter).wrapping_sub(1)
    }
}
