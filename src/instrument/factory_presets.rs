//! The presets built into the program. Each is a file in `presets/sounds/`, over a factory instrument.

macro_rules! presets {
    ($($name:literal)*) => {
        /// Each preset's name and the text of its file, in the browser's order.
        pub(crate) const PRESETS: &[(&str, &str)] =
            &[$(($name, include_str!(concat!("../../presets/sounds/", $name, ".toml"))),)*];
    };
}

presets! {
    // Pads
    "slow-bows" "string-choir" "breathing-body" "harmonic-tide" "ice-bridge" "muted-consort"
    "halo-pad" "glass-cloud" "vowel-choir" "wind-organ" "gale-harp" "wheel-organ" "worn-tape"
    "plate-bloom"
    // Drones
    "temple-floor" "overtone-singer" "shruti-wheel" "warped-wheel" "power-lines" "mesh-abyss"
    "singing-bowl" "fifth-engine"
    // Leads
    "romantic-solo" "barn-fiddle" "snakeskin-fiddle" "horn-violin" "sarangi" "singing-saw"
    "fuzz-cello" "string-trumpet" "flautando"
    // Folk
    "gurdy-in-g-and-c" "gurdy-in-d-and-g" "organistrum" "dancing-dog" "hardanger-fiddle"
    "bowed-lyre"
    // Basses
    "walking-upright" "slap-upright" "arco-stabs" "reese-bows" "wobble-body" "lattice-sub"
    "growl-bass" "dub-coils" "rubber-band" "iron-bass" "picked-bass" "flatwound-thump" "slap-bass"
    "fretless-bass" "bass-marimba"
    // Keys
    "felt-piano" "tack-piano" "tine-piano" "funk-clav" "clavichord" "buff-stop" "grand-octaves"
    "toy-piano" "celesta" "bolt-gamelan" "rubber-wedges" "paper-in-the-strings" "long-wires"
    // Plucks
    "jazz-box" "surf-twang" "twelve-string" "palm-mute" "slide-steel" "endless-guitar" "oud"
    "ukulele" "chime-harmonics" "mandolin" "roaming-pickup" "shamisen" "sitar" "violin-pizzicato"
    "wire-harp" "bray-harp" "bending-koto" "low-tanpura"
    // Bells
    "church-bells" "handbells" "gamelan-pairs" "motor-vibes" "bowed-vibes" "music-box" "wind-chimes"
    "sinking-bells" "glass-marbles" "steel-pan"
    // Percussion
    "xylophone" "log-drum" "taiko" "snare-drum" "kick-drum" "talking-drum" "tabla" "disco-toms"
    "opera-gong" "ride-cymbal" "hi-hat" "anvil"
    // Rhythms
    "stiffness-sweep" "stepping-body" "gated-strings" "tremolo-section" "pumping-bows" "wind-pulse"
    "mesh-sequencer" "cymbal-riser"
    // Textures
    "whale-song" "ships-timbers" "insect-swarm" "waterphone" "thunder-sheet" "laser-coil"
    "steam-pipes"
    // Sidechain
    "dark-plate" "tin-tray" "bending-plate" "minor-halo" "sitar-send" "spring-tank"
}
