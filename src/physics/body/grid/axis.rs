//! One axis of a grid.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Axis {
    /// Moving nodes, which have the coordinates 1 to `count`.
    pub(super) count: usize,
    /// How far apart in the array two neighbours along it lie.
    pub(super) stride: usize,
    /// The coordinates of the edges: on the ring if held, half a node inside it if free.
    pub(super) edges: [f32; 2],
    /// (h/hᵢ)², since a plate's cells need not be square.
    pub(super) weight: f32,
}
