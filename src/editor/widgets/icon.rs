//! Icons, drawn as lines so that they need no font and stay sharp at any zoom.

use egui::{Color32, Painter, Pos2, Shape, Stroke, vec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) enum Icon {
    Previous,
    Next,
    Down,
    Up,
    Play,
    Stop,
    Close,
    Plus,
    Copy,
    Bin,
    Undo,
    Redo,
    Warning,
    Flat,
    Natural,
    Sharp,
}

type Path = &'static [(f32, f32)];

const CHEVRON: Path = &[(2.0, -4.5), (-2.5, 0.0), (2.0, 4.5)];
const CARET: Path = &[(-4.0, -2.0), (0.0, 2.0), (4.0, -2.0)];
const TURN_BACK: &[Path] = &[
    &[(-2.0, -5.5), (-5.0, -2.5), (-2.0, 0.5)],
    &[(-5.0, -2.5), (2.0, -2.5), (4.2, -1.4), (5.2, 1.0), (4.2, 3.4), (2.0, 4.5), (-2.0, 4.5)],
];

impl Icon {
    pub(in crate::editor) fn paint(self, painter: &Painter, centre: Pos2, colour: Color32) {
        let paths: &[Path] = match self {
            Self::Previous | Self::Next => &[CHEVRON],
            Self::Down | Self::Up => &[CARET],
            Self::Undo | Self::Redo => TURN_BACK,
            Self::Play => &[&[(-3.5, -5.0), (5.0, 0.0), (-3.5, 5.0)]],
            Self::Stop => &[&[(-4.0, -4.0), (4.0, -4.0), (4.0, 4.0), (-4.0, 4.0)]],
            Self::Close => &[&[(-4.0, -4.0), (4.0, 4.0)], &[(-4.0, 4.0), (4.0, -4.0)]],
            Self::Plus => &[&[(-4.5, 0.0), (4.5, 0.0)], &[(0.0, -4.5), (0.0, 4.5)]],
            Self::Copy => &[
                &[(2.0, 5.5), (-2.0, 5.5), (-2.0, -2.0), (5.5, -2.0), (5.5, 5.5), (2.0, 5.5)],
                &[(-5.5, 2.5), (-5.5, -5.5), (2.5, -5.5)],
            ],
            Self::Bin => &[
                &[(-5.5, -3.5), (5.5, -3.5)],
                &[(-2.0, -6.0), (2.0, -6.0)],
                &[(-4.0, -3.5), (-3.3, 5.5), (3.3, 5.5), (4.0, -3.5)],
            ],
            Self::Warning => &[
                &[(0.0, 6.0), (-7.0, 6.0), (0.0, -6.5), (7.0, 6.0), (0.0, 6.0)],
                &[(0.0, -2.0), (0.0, 1.8)],
                &[(0.0, 3.0), (0.0, 4.4)],
            ],
            Self::Flat => &[
                &[(-2.0, -6.0), (-2.0, 5.0)],
                &[(-2.0, 5.0), (1.8, 2.2), (2.6, 0.2), (1.0, -1.2), (-2.0, 0.4)],
            ],
            Self::Natural => &[
                &[(-2.0, -6.0), (-2.0, 3.0), (2.0, 2.0)],
                &[(2.0, 6.0), (2.0, -3.0), (-2.0, -2.0)],
            ],
            Self::Sharp => &[
                &[(-1.7, -5.0), (-1.7, 6.0)],
                &[(1.7, -6.0), (1.7, 5.0)],
                &[(-4.0, -1.2), (4.0, -3.0)],
                &[(-4.0, 3.0), (4.0, 1.2)],
            ],
        };
        let mirror = match self {
            Self::Next | Self::Redo => vec2(-1.0, 1.0),
            Self::Up => vec2(1.0, -1.0),
            _ => vec2(1.0, 1.0),
        };
        for path in paths {
            let points = path.iter().map(|&(x, y)| centre + vec2(x, y) * mirror).collect();
            painter.add(match self {
                Self::Play | Self::Stop => Shape::convex_polygon(points, colour, Stroke::NONE),
                Self::Flat | Self::Natural | Self::Sharp => Shape::line(points, (1.0, colour)),
                _ => Shape::line(points, (1.4, colour)),
            });
        }
    }
}
