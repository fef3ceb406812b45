//! Where the tests of the real window, in `tests/hosts`, find each widget. They can click only on
//! pixels, so a test here holds every point to the widget that it names.

/// A widget's accessible name, and a point within it.
pub type Landmark = (&'static str, [u32; 2]);

// At the default size.
pub const STAGE: Landmark = ("Stage", [100, 300]);
pub const OUTPUT_VALUE: Landmark = ("Output value", [1165, 729]);
pub const PREVIOUS: Landmark = ("Previous instrument", [207, 25]);
pub const NEXT: Landmark = ("Next instrument", [236, 25]);
pub const MORPH_PAGE: Landmark = ("Page: Controllers", [1140, 75]);
pub const TAKE_THE_MORPH: Landmark = ("Take the Morph", [960, 163]);

/// A size too narrow for the program's name, at which the following hold.
pub const NARROW: [u32; 2] = [1000, 640];
pub const ZOOM: Landmark = ("Zoom", [44, 25]);
pub const ZOOM_125: Landmark = ("125 %", [54, 150]);
