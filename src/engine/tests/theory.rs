//! Modes and decay rates against closed forms and published values.

use std::f64::consts::{PI, TAU};

use super::measure::{Signal, Spectrum, cents};
use super::parse;
use super::take::Take;
use crate::Param;
use crate::control::Gesture;

/// Strikes the first element and listens in another place.
fn ring(element: &str, [strike, listen]: [&str; 2], seconds: f64) -> Signal {
    let text = format!(
        "level = -20\n[[element]]\nname = 'it'\n{element}\nhammer = {{ at = {strike}, time = 0.03 }}\n[[pickup]]\non = 'it'\nat = {listen}"
    );
    let strike = Gesture::Strike { element: 0, at: None, velocity: 1.0 };
    Take::new(&parse(&text)).gesture(0.0, strike).render(seconds).mono()
}

const ON_A_LINE: [&str; 2] = ["0.07", "0.043"];
const ON_A_SURFACE: [&str; 2] = ["[0.19, 0.29]", "[0.87, 0.62]"];

fn assert_modes(spectrum: &Spectrum, modes: impl IntoIterator<Item = f64>, tolerance: f64) {
    for (index, hertz) in modes.into_iter().enumerate() {
        let found = spectrum.peak_near(hertz, 2.0 * tolerance + 3.0);
        let error = cents(found, hertz);
        assert!(
            error.abs() < tolerance,
            "mode {} is {error:.1} cents from {hertz:.1} Hz",
            index + 1
        );
        assert!(
            spectrum.partial(found) > spectrum.band(0.0, 1e6) - 60.0,
            "mode {} is missing",
            index + 1
        );
    }
}

/// Hz of the first modes of a clamped stiff string with this fundamental: the roots of its
/// frequency equation, 2ab(1 − cosh a cos b) + (a² − b²) sinh a sin b = 0.
fn stiff_string_modes(fundamental: f64, stiffness: f64, count: u32) -> Vec<f64> {
    let mode = |wave_speed: f64, n: u32| {
        let residue = |b: f64| {
            let a = (b * b + (wave_speed / stiffness).powi(2)).sqrt();
            2.0 * a * b * (1.0 / a.cosh() - b.cos()) + (a * a - b * b) * a.tanh() * b.sin()
        };
        let mut bounds = [f64::from(n) * PI, (f64::from(n) + 0.5) * PI];
        for _ in 0..60 {
            let middle = bounds[0].midpoint(bounds[1]);
            bounds[usize::from(residue(middle) * residue(bounds[0]) <= 0.0)] = middle;
        }
        (wave_speed * bounds[0]).hypot(stiffness * bounds[0] * bounds[0]) / TAU
    };
    let wave_speed =
        (0..20).fold(2.0 * fundamental, |speed, _| speed * fundamental / mode(speed, 1));
    (1..=count).map(|n| mode(wave_speed, n)).collect()
}

#[test]
fn a_strings_partials_are_those_of_the_clamped_stiff_string() {
    for (fundamental, stiffness) in [(110.0, 0.3), (110.0, 2.0), (220.0, 2.0), (440.0, 2.0)] {
        let string =
            format!("notes = {fundamental}\nstiffness = {stiffness}\nsigma0 = 1\nsigma1 = 0.002");
        let spectrum = ring(&string, ON_A_LINE, 2.0).spectrum();
        let modes = stiff_string_modes(fundamental, stiffness, 8);
        assert_modes(&spectrum, [fundamental], 0.3);
        // The grid's own dispersion flattens the eighth partial of the stiffest string a little.
        assert_modes(&spectrum, modes, 15.0);
    }
    let stretch = |stiffness| {
        let spectrum =
            ring(&format!("notes = 110\nstiffness = {stiffness}"), ON_A_LINE, 2.0).spectrum();
        cents(spectrum.peak_near(890.0, 70.0), 880.0)
    };
    assert!(stretch(2.0) > stretch(0.3) + 25.0);
}

#[test]
fn a_strings_partials_decay_at_sigma0_plus_sigma1_times_the_wavenumber_squared() {
    let signal = ring("notes = 110\nstiffness = 0.3\nsigma0 = 1\nsigma1 = 0.005", ON_A_LINE, 1.5);
    let (early, late) = (signal.span(0.0, 0.5).spectrum(), signal.span(1.0, 1.5).spectrum());
    for n in 1..=8 {
        let hertz = 110.0 * f64::from(n);
        let rate = (early.partial(hertz) - late.partial(hertz)) / 8.685_89;
        let expected = 1.0 + 0.005 * (PI * f64::from(n)).powi(2);
        assert!(
            (rate / expected - 1.0).abs() < 0.02,
            "partial {n} decays at {rate}, not {expected}"
        );
    }
}

#[test]
fn decay_is_the_time_to_fall_sixty_decibels() {
    let signal =
        ring("notes = 400\ndecay = 3\ntreble_decay = 0.8\ninharmonicity = 1e-6", ON_A_LINE, 0.8);
    let (early, late) = (signal.span(0.0, 0.3).spectrum(), signal.span(0.4, 0.7).spectrum());
    for (hertz, seconds) in [(400.0, 3.0), (4000.0, 0.8)] {
        let measured = 60.0 * 0.4 / (early.partial(hertz) - late.partial(hertz));
        assert!((measured / seconds - 1.0).abs() < 0.04, "{hertz} Hz takes {measured} s");
    }
}

#[test]
fn a_string_given_in_metres_and_newtons_follows_mersennes_law() {
    let string = "length = 0.65\nradius = 0.0002\ntension = 80\nmaterial = 'steel'";
    let expected = (80.0 / (7850.0 * PI * 0.0002f64.powi(2))).sqrt() / 1.3;
    assert_modes(&ring(string, ON_A_LINE, 1.0).spectrum(), [expected], 0.5);
}

const PLATE: &str = "kind = 'plate'\nsigma0 = 1\nsigma1 = 0";

#[test]
fn the_clamped_plate_has_its_first_five_modes() {
    // ω/κ at aspect 2. The fourth and fifth of the continuous plate are under 1% apart.
    let coarse = [47.3, 61.3, 85.7, 117.6, 119.6];
    let spectrum = ring(&format!("{PLATE}\nstiffness = 36"), ON_A_SURFACE, 2.0).spectrum();
    assert_modes(&spectrum, coarse.map(|ratio| ratio * 36.0 / TAU), 5.0);
    let fine = [49.0, 63.5, 89.3, 126.2, 127.3];
    let spectrum =
        ring(&format!("{PLATE}\nstiffness = 3\nnodes = [79, 39]"), ON_A_SURFACE, 12.0).spectrum();
    assert_modes(&spectrum, fine.map(|ratio| ratio * 3.0 / TAU), 3.0);
}

#[test]
fn plate_stiffness_reads_literally_on_the_papers_plate() {
    let instrument = parse(&format!("level = -20\n[[element]]\nname = 'it'\n{PLATE}"));
    for stiffness in [5.0, 12.0, 50.0] {
        let take = Take::new(&instrument).set(Param::PlateStiffness, stiffness);
        let take = take.gesture(0.0, Gesture::Strike { element: 0, at: None, velocity: 1.0 });
        assert_modes(&take.render(3.0).mono().spectrum(), [47.3 * f64::from(stiffness) / TAU], 3.0);
    }
}

#[test]
fn pinned_plates_of_steel_and_spruce_have_their_modes() {
    let pinned = |material: &str, [along, cross, across]: [f64; 3]| {
        let plate = format!(
            "{PLATE}\nstiffness = 6\nedges = 'pinned'\naspect = 1.5\nmaterial = '{material}'"
        );
        let mode = |(m, n): (f64, f64)| {
            let (x, y) = (m * m / 1.5, n * n * 1.5);
            6.0 * PI / 2.0 * (along * x * x + cross * x * y + across * y * y).sqrt()
        };
        let modes = [(1.0, 1.0), (2.0, 1.0), (1.0, 2.0), (2.0, 2.0)].map(mode);
        assert_modes(&ring(&plate, ON_A_SURFACE, 6.0).spectrum(), modes, 12.0);
    };
    pinned("steel", [1.0, 2.0, 1.0]);
    // From 11.5, 0.8 and 0.72 GPa, and a Poisson's ratio of 0.37.
    pinned("spruce", [3.791, 1.136, 0.2638]);
}

#[test]
fn a_free_square_plate_has_leissas_modes() {
    let plate = format!("{PLATE}\nstiffness = 16\nedges = 'free'\naspect = 1\nnodes = [20, 20]");
    let modes = [13.47, 19.60, 24.27, 34.80].map(|ratio| (ratio * 16.0 / TAU).hypot(6.0));
    assert_modes(&ring(&plate, ["[0.05, 0.3]", "[0.97, 0.62]"], 6.0).spectrum(), modes, 20.0);
}

#[test]
fn bars_have_the_modes_of_their_ends() {
    for (ends, roots) in [
        ("'free'", [4.730, 7.853, 10.996]),
        ("'clamped'", [4.730, 7.853, 10.996]),
        ("'pinned'", [PI, 2.0 * PI, 3.0 * PI]),
        ("['clamped', 'free']", [1.8751, 4.694, 7.855]),
    ] {
        let bar = format!("kind = 'bar'\nstiffness = 10\nends = {ends}\nsigma0 = 1\nsigma1 = 0");
        let suspension = if ends.contains("free") { 6.0 } else { 0.0 };
        let modes = roots.map(|root: f64| (10.0 * root * root / TAU).hypot(suspension));
        let spectrum = ring(&bar, ["0.4", "0.93"], 8.0).spectrum();
        assert_modes(&spectrum, modes.into_iter().filter(|&hertz| hertz > 20.0), 15.0);
        let tuned = format!("kind = 'bar'\nnotes = 'A4'\nends = {ends}");
        assert_modes(&ring(&tuned, ["0.4", "0.93"], 1.0).spectrum(), [440.0], 0.5);
    }
}

#[test]
fn a_membrane_has_the_modes_of_a_rectangle() {
    let membrane = "kind = 'membrane'\nnotes = 100\nnodes = [30, 35]\nsigma0 = 1\nsigma1 = 0";
    let mode = |m: f64, n: f64| (m / 31.0).hypot(n / 36.0);
    let modes = [(1.0, 1.0), (1.0, 2.0), (2.0, 1.0), (2.0, 2.0), (1.0, 3.0), (3.0, 1.0)];
    let modes = modes.map(|(m, n)| 100.0 * mode(m, n) / mode(1.0, 1.0));
    assert_modes(&ring(membrane, ON_A_SURFACE, 3.0).spectrum(), modes, 6.0);
}

#[test]
fn a_membrane_cut_round_has_bessel_modes() {
    let round = "locked = [{ centre = [0.5, 0.5], radius = 0.48, outside = true }]";
    let spectrum = ring(
        &format!("kind = 'membrane'\nnotes = 100\nnodes = [60, 60]\nsigma0 = 1\n{round}"),
        ["[0.3, 0.35]", "[0.7, 0.72]"],
        3.0,
    )
    .spectrum();
    let lowest = spectrum.peak_near(112.0, 150.0);
    assert_modes(&spectrum, [3.8317, 5.1356, 5.5201].map(|zero| lowest * zero / 2.4048), 8.0);
}

#[test]
fn lattices_of_one_to_four_dimensions_have_the_modes_of_their_springs() {
    let cases: [(&[u32], &str); 6] = [
        (&[9], "pinned"),
        (&[9], "free"),
        (&[7, 9], "pinned"),
        (&[7, 9], "free"),
        (&[4, 5, 3], "pinned"),
        (&[4, 5, 3, 2], "pinned"),
    ];
    for (counts, edges) in cases {
        let is_free = edges == "free";
        // Held ends give half waves over one spacing more than there are masses; free ends, none.
        let eigenvalue = |raised: usize, by: f64| {
            let axis = |(axis, &count): (usize, &u32)| {
                let waves = f64::from(!is_free) + if axis == raised { by } else { 0.0 };
                (PI * waves / (2.0 * f64::from(count + u32::from(!is_free)))).sin().powi(2)
            };
            counts.iter().enumerate().map(axis).sum::<f64>()
        };
        let lowest = if is_free { eigenvalue(counts.len() - 1, 1.0) } else { eigenvalue(0, 0.0) };
        let modes =
            (0..counts.len()).flat_map(|axis| [eigenvalue(axis, 0.0), eigenvalue(axis, 1.0)]);
        let modes = modes.filter(|&mode| mode > 0.0).map(|mode| 200.0 * (mode / lowest).sqrt());
        let places = [0.2, 0.83].map(|at| format!("{:?}", vec![at; counts.len()]));
        let lattice = format!(
            "kind = 'lattice'\nnotes = 200\nnodes = {counts:?}\nedges = '{edges}'\nsigma0 = 1\nsigma1 = 0"
        );
        assert_modes(&ring(&lattice, [&places[0], &places[1]], 2.0).spectrum(), modes, 1.0);
    }
}

#[test]
fn two_masses_joined_rigidly_ring_as_one() {
    let text = "level = -20
        element = [
            { name = 'a', kind = 'mass', note = 200, exciter = 'hammer', sigma0 = 1 },
            { name = 'b', kind = 'mass', note = 400, sigma0 = 1, level = -60 },
        ]
        connection = [{ from = { on = 'a' }, to = { on = 'b' }, rigid = true, mass_ratio = 1 }]";
    let audio = Take::new(&parse(text)).note(0.0, 1.0, 60, 100).render(2.0);
    // Their masses go as 1/f and so their springs as f.
    let expected = ((200.0 + 400.0) / (1.0 / 200.0 + 1.0 / 400.0f64)).sqrt();
    assert_modes(&audio.mono().spectrum(), [expected], 1.0);
}
