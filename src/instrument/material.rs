//! Named materials, with typical handbook values.

use super::keywords::keywords;

/// The frequency that `treble_decay` speaks of, in Hz.
pub(crate) const TREBLE: f64 = 4000.0;
/// A decay rate times the seconds it takes to fall 60 dB.
pub(crate) const SIXTY_DB: f64 = 6.907_755;

keywords! {
    /// What an element is made of.
    Material {
        Spruce = "spruce",
        Maple = "maple",
        Rosewood = "rosewood",
        Steel = "steel",
        Bronze = "bronze",
        Aluminium = "aluminium",
        Glass = "glass",
        Gut = "gut",
        Nylon = "nylon",
    }
}

/// The elastic constants of a thin sheet, whose grain runs along x.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Elasticity {
    /// kg/m³.
    pub(crate) density: f64,
    /// Young's modulus along the grain, Pa.
    pub(crate) along: f64,
    /// Young's modulus across the grain, Pa.
    pub(crate) across: f64,
    /// Shear modulus in the plane, Pa.
    pub(crate) shear: f64,
    pub(crate) poisson: f64,
    /// η: a mode at ω decays at the rate ηω/2.
    pub(crate) loss_factor: f64,
}

impl Material {
    pub(crate) fn elasticity(self) -> Elasticity {
        let wood =
            |density, along: f64, across: f64, shear: f64, poisson, loss_factor| Elasticity {
                density,
                along: along * 1e9,
                across: across * 1e9,
                shear: shear * 1e9,
                poisson,
                loss_factor,
            };
        let even = |density, modulus: f64, poisson: f64, loss_factor| {
            wood(density, modulus, modulus, modulus / (2.0 + 2.0 * poisson), poisson, loss_factor)
        };
        match self {
            Self::Spruce => wood(420.0, 11.5, 0.8, 0.72, 0.37, 0.018),
            Self::Maple => wood(650.0, 11.0, 1.7, 1.2, 0.43, 0.022),
            Self::Rosewood => wood(850.0, 17.0, 2.2, 1.5, 0.4, 0.007),
            Self::Steel => even(7850.0, 200.0, 0.3, 0.0003),
            Self::Bronze => even(8700.0, 110.0, 0.34, 0.0004),
            Self::Aluminium => even(2700.0, 69.0, 0.33, 0.0002),
            Self::Glass => even(2500.0, 70.0, 0.22, 0.001),
            Self::Gut => even(1300.0, 5.0, 0.4, 0.003),
            Self::Nylon => even(1100.0, 4.0, 0.4, 0.002),
        }
    }
}

/// A plate's bending energy is κ²/2 times `along`·u_xx² + `across`·u_yy² + 2·`poisson`·u_xx·u_yy
/// + `twist`·u_xy². The first two multiply to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grain {
    pub(crate) along: f64,
    pub(crate) across: f64,
    pub(crate) poisson: f64,
    pub(crate) twist: f64,
}

impl Elasticity {
    /// The geometric mean of the two bending rigidities, over the thickness cubed.
    pub(crate) fn rigidity(&self) -> f64 {
        let squeeze = 1.0 - self.poisson.powi(2) * self.across / self.along;
        (self.along * self.across).sqrt() / (12.0 * squeeze)
    }

    pub(crate) fn grain(&self) -> Grain {
        let along = (self.along / self.across).sqrt();
        Grain {
            along,
            across: 1.0 / along,
            poisson: self.poisson / along,
            twist: self.shear / (3.0 * self.rigidity()),
        }
    }
}
