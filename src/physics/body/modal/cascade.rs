//! The stretching of a thin plate, by which a gong's energy climbs into the treble.
//!
//! A von Kármán plate couples every three modes, which costs far too much. Here each mode trades energy
//! with the one sixteen above it, by a rotation of their velocities through an angle that follows the swing
//! of the lowest modes. A rotation conserves energy whatever its angle, so no blow can make it unstable.
//! The trade is quicker the wider the swing, so a soft blow blooms later, and less. The same angle
//! modulates the high modes, which blurs their lines into a wash.

/// The lines whose swing drives it.
pub(super) const DRIVING_LINES: usize = 3;
/// The tangent of half the angle at the hardest playing, between the first two lines.
const FIRST_ANGLE: f32 = 0.0015;
/// From about this line up the angle grows no further, since wider ones would blur the treble into a hiss.
const LEVELLING_LINE: f32 = 10.0;

/// The tangent of half the angle between a line and the one below it, for a unit swing. A wave stretches
/// the plate by the square of its wavenumber, which rises as its frequency does.
#[inline(always)]
pub(super) fn coupling(cascade: f32, line: usize) -> f32 {
    FIRST_ANGLE * cascade * line as f32 / (1.0 + line as f32 / LEVELLING_LINE)
}

/// The cosine and sine of the angle whose half has this tangent.
#[inline(always)]
pub(super) fn rotation(tangent: f32) -> [f32; 2] {
    let part = (1.0 + tangent * tangent).recip();
    [2.0 * part - 1.0, 2.0 * tangent * part]
}
