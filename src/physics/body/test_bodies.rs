//! A body of each kind, for the tests of the physics, with its modes as theory gives them.

use std::f64::consts::PI;

use super::any::{Body, Kind};
use super::grid::{Grid, GridDesign, Node, Restoring};
use super::modal::{Modal, ModalDesign, Mode, Shape};
use super::point::Direction;
use super::string::{StiffString, StringDesign};
use crate::instrument::Edge;
use crate::instrument::material::Material;
use crate::instrument::resolve::Loss;
use crate::physics::simd::LINE;
use crate::physics::units::RATE;

/// Every specimen is tuned to this, in Hz.
pub(in crate::physics) const PITCH: f64 = 110.0;

/// One kind of body, or one form of a kind that has a stencil of its own.
pub(in crate::physics) struct Specimen {
    pub(in crate::physics) name: &'static str,
    /// Builds it at the start of a field, with this σ₀ in s⁻¹.
    pub(in crate::physics) build: Box<dyn Fn(f64) -> Body>,
    /// Its lowest modes over the first, and the cents by which its grid may miss them.
    pub(in crate::physics) ratios: Vec<f64>,
    pub(in crate::physics) tolerance: f64,
}

fn grid(hertz: f64, edges: &[[Edge; 2]], nodes: &[usize], bends: bool, sigma: f64) -> Body {
    let design = GridDesign {
        edges: edges.to_vec(),
        nodes: nodes.to_vec(),
        aspect: 1.5,
        restoring: match bends {
            true => Restoring { wave_speed: 0.0, stiffness: 10.0 },
            false => Restoring { wave_speed: 100.0, stiffness: 0.0 },
        },
        frequency: Some(hertz),
        grain: Material::Steel.elasticity().grain(),
        loss: Loss::Coefficient(sigma),
        treble_loss: Loss::Coefficient(0.0),
        headroom: 1.3,
        node: &|_, _| Node::Moving,
    };
    Body::new(Kind::Grid(Box::new(Grid::new(&design, LINE).unwrap())), Some(hertz), 1.0)
}

/// A lossless mass on a spring.
pub(in crate::physics) fn mass(hertz: f64) -> Body {
    grid(hertz, &[], &[], false, 0.0)
}

fn string(sigma: f64) -> Body {
    let design = StringDesign {
        frequency: PITCH,
        stiffness: 0.0,
        loss: Loss::Coefficient(sigma),
        treble_loss: Loss::Coefficient(0.0),
        stiffest: 1.0,
        slackest: 1.0,
    };
    Body::new(Kind::String(StiffString::new(&design, LINE)), Some(PITCH), 1.0)
}

/// A string as forty modes, or with a cascade, a body that passes energy among them.
pub(in crate::physics) fn modal(sigma: f64, cascade: f32) -> Body {
    let mode = |n: u8| Mode {
        // A cascade among exact harmonics would be one great resonance.
        ratio: f32::from(n) + if cascade > 0.0 && n > 2 { 0.31 * f32::from(n).sqrt() } else { 0.0 },
        bending: 0.0,
        loss: sigma as f32,
        treble_loss: 0.0,
        gain: 1.0,
        direction: Direction::NORMAL,
        shape: Shape { waves: [[f32::from(n) * PI as f32, 0.0], Shape::FLAT], fringes: [0.0; 2] },
    };
    let modes = (1..=if cascade > 0.0 { 96 } else { 40 }).map(mode).collect();
    let design = ModalDesign {
        bridge_loss: None,
        frequency: PITCH,
        modes,
        is_string: cascade == 0.0,
        is_surface: false,
        spacing: 1.0,
        cascade,
    };
    Body::new(Kind::Modal(Modal::new(design, LINE)), Some(PITCH), 1.0)
}

/// Every kind must be here.
pub(in crate::physics) fn specimens() -> Vec<Specimen> {
    use Edge::{Clamped, Free, Pinned};
    let on_grid = |name,
                   edges: &'static [[Edge; 2]],
                   nodes: &'static [usize],
                   bends,
                   modes: &[f64],
                   tolerance| Specimen {
        name,
        build: Box::new(move |sigma| grid(PITCH, edges, nodes, bends, sigma)),
        ratios: modes.iter().map(|mode| mode / modes[0]).collect(),
        tolerance,
    };
    let squares = |roots: &[f64]| roots.iter().map(|root| root * root).collect::<Vec<_>>();
    // With held edges a grid's modes have a closed form: the Laplacian's eigenvalues, to the power
    // that the equation takes them to, as the leapfrog then warps them.
    let held = |cells: [f64; 2], modes: &[[f64; 2]], power: f64| {
        let speed = |mode: &[f64; 2]| {
            let along = |axis: usize| (mode[axis] * PI / 2.0 / cells[axis]).sin().powi(2);
            (along(0) + along(1)).powf(power / 2.0)
        };
        let scale = (PI * PITCH / RATE).sin() / speed(&modes[0]);
        modes.iter().map(|mode| (scale * speed(mode)).asin()).collect::<Vec<_>>()
    };
    let (line, surface) =
        ([1.0, 2.0, 3.0, 4.0].map(|n| [n, 0.0]), [[1.0, 1.0], [2.0, 1.0], [1.0, 2.0], [3.0, 1.0]]);
    vec![
        Specimen {
            name: "string",
            build: Box::new(string),
            ratios: vec![1.0, 2.0, 3.0, 4.0, 5.0],
            tolerance: 1.0,
        },
        Specimen {
            name: "modes",
            build: Box::new(|sigma| modal(sigma, 0.0)),
            ratios: vec![1.0, 2.0, 3.0, 4.0, 5.0],
            tolerance: 0.5,
        },
        Specimen {
            name: "cascading modes",
            build: Box::new(|sigma| modal(sigma, 0.02)),
            ratios: vec![1.0, 2.0],
            tolerance: 1.0,
        },
        on_grid("mass", &[], &[], false, &[1.0], 0.5),
        on_grid("free bar", &[[Free; 2]], &[], true, &squares(&[4.7300, 7.8532, 10.9956]), 60.0),
        on_grid("pinned bar", &[[Pinned; 2]], &[12], true, &held([13.0, 1.0], &line, 2.0), 0.5),
        on_grid(
            "pinned plate",
            &[[Pinned; 2]; 2],
            &[14, 9],
            true,
            &held([15.0, 10.0], &surface, 2.0),
            0.5,
        ),
        // The published frequency parameters of a free plate with sides of 3 to 2.
        on_grid("free plate", &[[Free; 2]; 2], &[], true, &[20.13, 21.60, 46.65], 60.0),
        on_grid(
            "membrane",
            &[[Clamped; 2]; 2],
            &[47, 31],
            false,
            &held([48.0, 32.0], &surface, 1.0),
            0.5,
        ),
        on_grid("chain", &[[Clamped; 2]], &[20], false, &held([21.0, 1.0], &line, 1.0), 0.5),
    ]
}
