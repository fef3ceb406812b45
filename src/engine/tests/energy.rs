//! Energy is conserved without losses and never rises with them, whatever touches what.

use std::fmt::Write;

use super::take::Take;
use super::{is_full, parse};
use crate::control::Gesture;
use crate::physics::{RATE, Reference};
use crate::{Engine, Instrument, Model, Param};

const LOSSLESS: &str = "sigma0 = 0, sigma1 = 0";
const LOSSY: &str = "sigma0 = 1, sigma1 = 0.005";

/// Strings and every kind of grid, joined by stiff nonlinear springs of which several share nodes.
fn tangle(losses: &str, damping: f64, contacts: &str) -> Instrument {
    let spring = format!("stiffness = 40, rattle = 30, damping = {damping}");
    parse(&format!(
        "element = [
            {{ name = 'a', notes = ['A3', 'E4'], stiffness = 2, {losses} }},
            {{ name = 'plate', kind = 'plate', mass = 1, {losses} }},
            {{ name = 'free', kind = 'plate', stiffness = 60, edges = 'free', material = 'spruce', mass = 1, {losses} }},
            {{ name = 'bar', kind = 'bar', note = 'C4', play = 'none', mass = 1, {losses} }},
            {{ name = 'bridge', kind = 'mass', note = 150, sigma0 = 0 }},
            {{ name = 'block', kind = 'lattice', nodes = [4, 4, 3], note = 300, mass = 1, {losses} }},
        ]
        connection = [
            {{ from = {{ on = 'a', at = 0.2 }}, to = {{ on = 'plate', at = [0.4, 0.4] }}, {spring} }},
            {{ from = {{ on = 'a', at = 0.1 }}, to = {{ on = 'bridge' }}, {spring} }},
            {{ from = {{ on = 'bridge' }}, to = {{ on = 'plate' }}, {spring} }},
            {{ from = {{ on = 'a.1', at = 0.205 }}, to = {{ on = 'a.2', at = 0.6 }}, {spring} }},
            {{ from = {{ on = 'plate', at = [0.42, 0.41] }}, to = {{ on = 'free' }}, {spring} }},
            {{ from = {{ on = 'bar', at = 0.3 }}, to = {{ on = 'free' }}, {spring} }},
            {{ from = {{ on = 'bar', at = 0.3 }}, to = {{ on = 'block' }}, {spring} }},
        ]
        contact = [{contacts}]"
    ))
}

const CONTACTS: &str = "
    { from = { on = 'a', at = 0.21 }, gap = 0.05 },
    { from = { on = 'a', at = 0.5 }, gap = 0.1, stiffness = 20 },
    { from = { on = 'a.1', at = 0.7 }, to = { on = 'bar', at = 0.3 }, gap = 0.02 },
    { from = { on = 'bar', at = 0.8 }, to = { on = 'plate', at = [0.4, 0.4] }, gap = -0.001 },";

fn struck(instrument: &Instrument) -> Take {
    Take::new(instrument).gesture(0.0, Gesture::Strike { element: 0, at: None, velocity: 1.0 })
}

fn energy(engine: &Engine) -> f64 {
    Reference::new(&engine.model().unwrap().network).energy()
}

/// The energy every few steps, from just after a hard strike.
fn energies(instrument: &Instrument, seconds: f64) -> Vec<f64> {
    let (mut take, mut energies) = (struck(instrument), Vec::new());
    take.blocks = vec![29];
    take.perform(seconds, |engine| energies.push(energy(engine)));
    energies.split_off(10)
}

/// The same in double precision.
fn reference_energies(instrument: &Instrument, seconds: f64) -> Vec<f64> {
    let network = struck(instrument).steady_network(0.005);
    let mut reference = Reference::new(&network);
    let later = |_| {
        (0..29).for_each(|_| _ = reference.step());
        reference.energy()
    };
    (0..(seconds * RATE) as usize / 29).map(later).collect()
}

fn drift(energies: &[f64]) -> f64 {
    energies.iter().map(|energy| (energy / energies[0] - 1.0).abs()).fold(0.0, f64::max)
}

fn greatest_rise(energies: &[f64]) -> f64 {
    energies.windows(2).map(|pair| pair[1] / pair[0] - 1.0).fold(f64::MIN, f64::max)
}

#[test]
fn without_losses_energy_is_conserved() {
    let instrument = tangle(LOSSLESS, 0.0, "");

    let scalar = drift(&reference_energies(&instrument, 0.5));
    assert!(scalar < 1e-9, "the scalar solver drifts by {scalar}");
    let vector = drift(&energies(&instrument, 2.0));
    assert!(vector < 1e-3, "the vector solver drifts by {vector}");
}

#[test]
fn with_losses_energy_only_falls() {
    let instrument = tangle(LOSSY, 0.02, "");
    for energies in [reference_energies(&instrument, 0.5), energies(&instrument, 0.5)] {
        assert!(greatest_rise(&energies) < 0.0);
        assert!(energies[energies.len() - 1] < 0.4 * energies[0]);
    }
}

#[test]
fn contact_never_adds_energy() {
    let (with, without) = (tangle(LOSSLESS, 0.0, CONTACTS), tangle(LOSSLESS, 0.0, ""));
    let lossless = reference_energies(&with, 0.5);
    assert!(greatest_rise(&lossless) < 1e-5, "it rose by {}", greatest_rise(&lossless));
    assert!(drift(&lossless) < 1e-3, "it drifted by {}", drift(&lossless));
    assert!(greatest_rise(&energies(&tangle(LOSSY, 0.02, CONTACTS), 0.5)) < 0.0);
    let sound = |instrument| {
        Take::new(instrument).note(0.0, 1.0, 57, 127).set(Param::Output, -30.0).render(0.3).mono()
    };
    assert!(
        sound(&with).minus(&sound(&without)).level() > sound(&without).level() - 6.0,
        "nothing touched"
    );
}

/// One of the parts that plucked and struck instruments are made of, on a light plate.
fn on_a_plate(keys: &str, fittings: &str, losses: &str) -> Instrument {
    let at = if keys.contains("plate") { "[0.2, 0.3]" } else { "0.2" };
    let text = format!(
        "format = 2
        element = [
            {{ name = 'it', note = 'A3', exciter = 'hammer', {keys}, {losses} }},
            {{ name = 'plate', kind = 'plate', mass = 1, {losses} }},
        ]
        connection = [{{ from = {{ on = 'it', at = {at} }}, to = {{ on = 'plate' }}, stiffness = 4, damping = 0 }}]
        {fittings}"
    );
    Instrument::from_toml(&text).unwrap()
}

#[test]
fn modes_polarisations_cascades_and_curved_bridges_conserve_energy_or_lose_it() {
    let curve =
        "contact = [{ from = { on = 'it', at = 0.02 }, gap = 0, length = 0.03, curve = 0.3 }]";
    for (keys, fittings) in [
        ("modal = {}, polarisation = { angle = 30 }", ""),
        ("polarisation = { angle = 30 }", ""),
        ("kind = 'bar', modal = { partials = [[1, 0, 1], [4, 0, 1]] }", ""),
        ("kind = 'plate', modal = { crowd = 100, cascade = 20 }", ""),
        ("kind = 'string'", curve),
    ] {
        let drift = drift(&energies(&on_a_plate(keys, fittings, LOSSLESS), 0.3));
        // A cascade turns the velocities between two looks of a spring, whose work is then a little out.
        let most = if keys.contains("cascade") { 1e-2 } else { 2e-3 };
        assert!(drift < most, "{keys} {fittings}: it drifts by {drift}");
        let rise = greatest_rise(&energies(&on_a_plate(keys, fittings, LOSSY), 0.3));
        assert!(rise < 0.0, "{keys} {fittings}: it rises by {rise}");
    }
}

/// A tube radiates, and a stretched string gives back what its tension holds, so neither is without losses.
#[test]
fn tubes_and_stretch_never_add_energy() {
    for keys in ["kind = 'bar', modal = { tube = 2 }", "modal = {}, stretch = 100", "stretch = 100"]
    {
        let energies = energies(&on_a_plate(keys, "", LOSSY), 0.5);
        assert!(greatest_rise(&energies[20..]) < 0.0, "{keys}: {}", greatest_rise(&energies[20..]));
    }
}

/// Random instrument files, of every kind of element and fitting.
struct Maker(fastrand::Rng);

impl Maker {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.0.usize(..choices.len())]
    }

    fn ratio(&mut self, least: f64, most: f64) -> f64 {
        least * (most / least).powf(self.0.f64())
    }

    fn place(&mut self, axes: usize) -> String {
        let at = |_| {
            [0.0, 1.0, 0.5, 0.5].get(self.0.usize(..16)).copied().unwrap_or_else(|| self.0.f64())
        };
        format!("{:?}", (0..axes).map(at).collect::<Vec<_>>())
    }

    /// An entry, and its number of axes.
    fn element(&mut self, name: usize) -> (String, usize) {
        let kind = self.pick(&["string", "string", "bar", "plate", "membrane", "lattice", "mass"]);
        let axes = match kind {
            "mass" => 0,
            "string" | "bar" => 1,
            "lattice" => self.0.usize(1..=4),
            _ => 2,
        };
        let mut text = format!(
            "[[element]]\nname = 'e{name}'\nkind = '{kind}'\nnote = {}\n",
            self.ratio(90.0, 700.0)
        );
        _ = writeln!(
            text,
            "decay = {}\ntreble_decay = {}",
            self.ratio(0.1, 3.0),
            self.ratio(0.01, 1.0)
        );
        _ = writeln!(
            text,
            "mass = {}\nexciter = '{}'",
            self.ratio(0.1, 100.0),
            self.pick(&["bow", "pluck", "hammer", "wheel"])
        );
        _ = writeln!(
            text,
            "play = '{}'",
            self.pick(&["each", "places", "drone", "none", "together"])
        );
        if self.0.bool() {
            _ = writeln!(
                text,
                "hammer = {{ mass = {0} }}\npluck = {{ mass = {0} }}\nbow = {{ width = 0.06 }}",
                self.ratio(0.05, 5.0)
            );
        }
        if matches!(kind, "lattice" | "membrane") {
            _ = writeln!(
                text,
                "nodes = {:?}",
                (0..axes).map(|_| self.0.u32(2..4 + 16 / axes as u32)).collect::<Vec<_>>()
            );
        }
        if axes > 0 && self.0.u8(..3) > u8::from(kind == "string") {
            let edges: Vec<_> =
                (0..2 * axes).map(|_| self.pick(&["clamped", "pinned", "free"])).collect();
            _ = writeln!(text, "edges = {edges:?}");
            let (cut, centre) = (self.pick(&["locked", "deleted"]), self.place(axes));
            _ = writeln!(
                text,
                "{cut} = [{{ centre = {centre}, radius = {} }}]",
                self.ratio(0.02, 0.4)
            );
        }
        (text, axes)
    }

    fn elements(&mut self) -> Vec<(String, usize)> {
        (0..self.0.usize(1..6)).map(|name| self.element(name)).collect()
    }

    fn fittings(&mut self, elements: &[(String, usize)]) -> String {
        let mut text = String::new();
        for _ in 0..self.0.usize(..9) {
            let [from, to] = [(); 2].map(|()| {
                let name = self.0.usize(..elements.len());
                (format!("on = 'e{name}'"), format!("at = {}", self.place(elements[name].1)))
            });
            let ends =
                format!("from = {{ {}, {} }}\nto = {{ {}, {} }}", from.0, from.1, to.0, to.1);
            let target = self.pick(&["mass", "tension", "stiffness", "damping", "force", "speed"]);
            _ = match self.0.u8(..8) {
                0 | 1 => writeln!(
                    text,
                    "[[connection]]\n{ends}\nstiffness = {}\nrattle = {}",
                    self.ratio(0.1, 1e3),
                    self.ratio(0.01, 100.0)
                ),
                2 => writeln!(
                    text,
                    "[[connection]]\n{ends}\nrigid = true\nmass_ratio = {}",
                    self.ratio(0.01, 100.0)
                ),
                3 => writeln!(text, "[[contact]]\n{ends}\ngap = {}", self.0.f64() - 0.3),
                4 => writeln!(
                    text,
                    "[[damper]]\n{}\n{}\namount = {}",
                    from.0,
                    from.1,
                    self.ratio(0.01, 10.0)
                ),
                5 => writeln!(
                    text,
                    "[[exciter]]\n{}\n{}\nkind = '{}'",
                    from.0,
                    from.1,
                    self.pick(&["noise", "sine", "square", "triangle", "bow", "hammer"])
                ),
                _ => writeln!(
                    text,
                    "[[mapping]]\nsource = 'cc 20'\n{}\ntarget = '{target}'\nrange = [0.3, 2]",
                    from.0
                ),
            };
        }
        text
    }
}

fn assemble(elements: &[(String, usize)], fittings: &str) -> Instrument {
    parse(&(elements.iter().map(|(text, _)| text.as_str()).collect::<String>() + fittings))
}

#[test]
fn random_instruments_played_and_edited_at_random_stay_finite_and_die_away() {
    let (mut built, wanted) = (0, if is_full() { 1500 } else { 250 });
    for seed in 0..wanted {
        let mut maker = Maker(fastrand::Rng::with_seed(seed));
        let mut elements = maker.elements();
        let first = assemble(&elements, &maker.fittings(&elements));
        let changed = maker.0.usize(..elements.len());
        elements[changed] = maker.element(changed);
        let edited = assemble(&elements, &maker.fittings(&elements));
        assert_eq!(Instrument::from_toml(&first.to_toml()).unwrap(), first);
        if Model::new(&first).is_err() || Model::new(&edited).is_err() {
            continue;
        }
        built += 1;
        let random = &mut maker.0;
        let mut take = Take::new(&first).load(0.15, &edited);
        for _ in 0..12 {
            let (time, element) = (0.3 * random.f64(), random.usize(..elements.len()));
            let param = random
                .choice(Param::ALL.iter().filter(|param| param.is_continuous()).collect::<Vec<_>>())
                .unwrap();
            take = take
                .note(time, 0.05, random.u8(30..100), random.u8(1..128))
                .gesture(
                    time,
                    Gesture::Strike {
                        element,
                        at: Some([random.f32(), random.f32()]),
                        velocity: random.f32(),
                    },
                )
                .midi(0.3 * random.f64(), &[0xb0, 20, random.u8(..128)])
                .set_at(0.3 * random.f64(), *param, super::travel(*param, random.f32()));
        }
        // By 1.2 s the wheel has run down, and the last parameter has arrived.
        take = take.event(0.4, crate::Event::ReleaseAll);
        take.blocks = vec![4410];
        let mut energies = Vec::new();
        take.perform(1.6, |engine| energies.push(energy(engine)));
        let tail = &energies[energies.len() - 4..];
        assert!(
            tail.windows(2).all(|pair| pair[1] < pair[0] || pair[1] < 1e-12),
            "seed {seed}: {tail:?}\n{}",
            edited.to_toml()
        );
    }
    assert!(built > wanted * 8 / 10, "only {built} could be built");
}
