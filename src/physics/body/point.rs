//! A place on a body, and the point between its nodes that reads and pushes it there: Leonard and
//! Villeneuve's proxy.

/// A direction across a body, as the cosine and sine of its angle from the soundboard's normal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Direction([f32; 2]);

impl Direction {
    /// Towards the soundboard: the way that a plate or a bar moves.
    pub(crate) const NORMAL: Self = Self([1.0, 0.0]);

    pub(crate) fn at_angle(radians: f32) -> Self {
        Self([radians.cos(), radians.sin()])
    }

    pub(crate) fn angle(self) -> f32 {
        self.0[1].atan2(self.0[0])
    }

    /// The share of a movement in this direction that lies along another.
    pub(crate) fn along(self, other: Self) -> f32 {
        self.0[0] * other.0[0] + self.0[1] * other.0[1]
    }
}

/// Where an interaction meets a body, and the direction in which it reads and pushes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Place {
    /// From 0 to 1 along each axis; on a string, from the bridge along its sounding length.
    pub(crate) at: [f32; 4],
    pub(crate) direction: Direction,
    /// On a body that has no nodes, which of its taps this is. The first is for strikes.
    pub(crate) tap: u8,
}

/// What is attached at a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::physics) enum Role {
    Exciter,
    Spring,
    Contact,
    Damper,
    Pickup,
}

impl Role {
    pub(super) const COUNT: usize = 5;
}

impl Place {
    /// Acting towards the soundboard.
    pub(crate) const fn normal(at: [f32; 4]) -> Self {
        Self { at, direction: Direction::NORMAL, tap: 0 }
    }
}

impl Default for Place {
    fn default() -> Self {
        Self::normal([0.0; 4])
    }
}

/// Four nodes, as two neighbouring pairs: cubic along a line, bilinear on a surface.
/// The default touches nothing; the field's first line is left unused for it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::physics) struct Point {
    /// The field index of each pair's first value.
    pub(in crate::physics) pairs: [u32; 2],
    pub(in crate::physics) weights: [f32; 4],
    /// The inverse mass of a node.
    pub(in crate::physics) inverse_mass: f32,
}

impl Point {
    #[inline(always)]
    pub(in crate::physics) fn nodes(&self) -> [usize; 4] {
        let [a, b] = self.pairs.map(|index| index as usize);
        [a, a + 1, b, b + 1]
    }

    #[inline(always)]
    pub(in crate::physics) fn read(&self, field: &[f32]) -> f32 {
        let [first, second] = self.pairs.map(|index| &field[index as usize..index as usize + 2]);
        let values = [first[0], first[1], second[0], second[1]];
        let terms: [f32; 4] = std::array::from_fn(|node| values[node] * self.weights[node]);
        (terms[0] + terms[2]) + (terms[1] + terms[3])
    }

    #[inline(always)]
    pub(in crate::physics) fn push(&self, field: &mut [f32], force: f32) {
        let kick = force * self.inverse_mass;
        for (index, weights) in self.pairs.into_iter().zip(self.weights.as_chunks::<2>().0) {
            let pair = &mut field[index as usize..index as usize + 2];
            let kicks = [weights[0] * kick, weights[1] * kick];
            pair[0] += kicks[0];
            pair[1] += kicks[1];
        }
    }

    /// The change in the point's velocity from a unit force.
    #[inline(always)]
    pub(in crate::physics) fn admittance(&self) -> f32 {
        self.inverse_mass * self.weights.iter().map(|weight| weight * weight).sum::<f32>()
    }

    /// The same weights on the values that lie `offset` further on in the field.
    pub(in crate::physics) fn shifted(self, offset: usize) -> Self {
        Self { pairs: self.pairs.map(|index| index + offset as u32), ..self }
    }

    pub(in crate::physics) fn overlaps(&self, other: &Self) -> bool {
        self.pairs.iter().any(|a| other.pairs.iter().any(|b| a.abs_diff(*b) < 2))
    }
}

/// Lagrange weights for four nodes in a row, `fraction` of the way from the second to the third.
#[inline(always)]
pub(super) fn cubic(fraction: f32) -> [f32; 4] {
    let (a, b, c, d) = (fraction + 1.0, fraction, fraction - 1.0, fraction - 2.0);
    [b * c * d * (-1.0 / 6.0), a * c * d * 0.5, a * b * d * -0.5, a * b * c * (1.0 / 6.0)]
}
