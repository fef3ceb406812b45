//! The simulated player's constants. A time is a time constant in seconds, unless it says otherwise.

/// From velocity and controllers to loudness.
pub(super) mod dynamics {
    /// Decades of amplitude that velocity spans: 30 dB, from a string player's pianissimo to fortissimo.
    pub const VELOCITY_DECADES: f32 = 1.5;
    /// The intensity at full pressure, where velocity 127 is 1, so that even the hardest note can swell.
    pub const FULL_PRESSURE: f32 = 1.1;
    /// The shares of the intensity that the expression pedal leaves alone and takes.
    pub const PEDAL_SHARES: [f32; 2] = [0.4, 0.6];
    /// Octaves by which full slide brings the bow or pluck nearer to the bridge.
    pub const SLIDE_NEARER: f32 = 1.5;
    /// And by which no slide takes it away. Many controllers rest there, where a bow must still speak.
    pub const SLIDE_FURTHER: f32 = 0.35;
    /// The power of the velocity at the lowest `velocity_curve`, and its inverse at the highest.
    pub const CURVE_POWER: f32 = 2.5;
    /// The breath or expression under which the softest note fades on to nothing.
    pub const FADING_DYNAMIC: f32 = 0.15;
    /// The gain under which a controller is said to have silenced the instrument: -50 dB.
    pub const SILENCED: f32 = 3e-3;
    /// The share of the intensity that the soft pedal takes, about 5 dB, and the octaves by which it
    /// lengthens a blow, as a softer part of the felt would.
    pub const SOFT_PEDAL: f32 = 0.2;
    pub const SOFT_FELT: f32 = 0.7;
    /// The values of CC 64 at which the dampers begin to lift, and are clear.
    pub const HALF_PEDAL: [f32; 2] = [16.0, 88.0];
}

/// How one note leads to the next. These times are plain seconds.
pub(super) mod phrasing {
    /// Notes that begin within this of each other are a chord. A keyboard player spreads one by up to 30 ms.
    pub const CHORD: f32 = 0.035;
    /// A note whose string has been slurred away goes on on another if its key is still down after
    /// this. A sequencer's legato overlaps by less.
    pub const REFINGERING: f32 = 0.025;
    /// The longest overlap of two keys that is still meant as a slur.
    pub const SLUR: f32 = 0.15;
    /// Semitones under a held key within which a tangent's key is taken for the next note of the tune.
    pub const SLUR_REACH: u8 = 12;
    /// How long the finger lies on a string that the bow has left, and its decay rate then, s⁻¹.
    pub const HUSH: [f32; 2] = [0.12, 65.0];
    /// The same for the hair that stops a string between two strokes on one note: 18 dB in all.
    pub const BOW_CHANGE: [f32; 2] = [0.012, 170.0];
    /// And for a tangent that is off its string between two.
    pub const TANGENT_LIFT: [f32; 2] = [0.02, 85.0];
    /// After a rest this long, a string has died down enough for the next stroke to be heard as new.
    pub const REST: f32 = 0.3;
    /// Portamento's time when nothing sets it and at the top of CC 5, and the power of that controller.
    pub const PORTAMENTO: [f32; 3] = [0.1, 2.0, 4.0];
    /// No note slides from one that ended longer ago than this.
    pub const PORTAMENTO_REST: f32 = 0.5;
}

/// The hand that stops and damps.
pub(super) mod finger {
    /// Semitones that a string can be borrowed below its own pitch, and be bent to with that.
    pub const LOWEST_BORROWED: f32 = -12.0;
    pub const LOWEST: f32 = -26.0;
    /// The decay rate of an element under a hand, s⁻¹, and the seconds in which that takes 60 dB.
    pub const MUTING: f32 = 35.0;
    pub const MUTED_SECONDS: f32 = 0.2;
    /// Semitones of full vibrato to either side, and its rate in Hz: a cellist's widest, at a usual pace.
    pub const VIBRATO_DEPTH: f32 = 0.4;
    pub const VIBRATO_RATE: f32 = 5.6;
    /// The ratio within which an open string moves onto a pitch of the tuning: just over a whole tone.
    pub const RETUNING_REACH: f32 = 1.13;
    /// Semitones under which a new note slides to its pitch, since the step would not be heard.
    pub const LEAST_LEAP: f32 = 0.05;
    /// The `finger` pressure under which a string is only touched, and the semitones above the open
    /// string from which that finds a harmonic.
    pub const LIGHT_PRESSURE: f32 = 0.5;
    pub const LEAST_HARMONIC: f32 = 0.5;
    /// A touching finger's resistance with no pressure, over the string's impedance.
    pub const LIGHTEST_TOUCH: f32 = 0.3;
    /// A pedal or the `key` parameter retuning an open string.
    pub const RETUNING_TIME: f32 = 0.02;
    /// A finger and a bend moving: just slow enough to hide the steps of a controller.
    pub const STOPPING_TIME: f32 = 0.006;
    pub const BENDING_TIME: f32 = 0.008;
    /// A hand coming down on a string.
    pub const MUTING_TIME: f32 = 0.005;
    /// The sharpness of a hard pluck dying away, and the semitones of it that are too few to follow.
    pub const GLIDE_TIME: f32 = 0.06;
    pub const LEAST_GLIDE: f32 = 1e-3;
    /// The amplitude beyond which a pluck goes no sharper.
    pub const HARDEST_GLIDE: f32 = 1.2;
}

/// What it costs to take a course for a note, where moving it a semitone costs 1.
pub(super) mod allocation {
    /// Letting a stopped string out below its open pitch, which no finger can do.
    pub const LETTING_OUT: f32 = 30.0;
    /// A course that still rings with the pitch.
    pub const REPEAT: f32 = -100.0;
    /// Each square of a semitone that a course is retuned by, since one that is taken far sounds like no other.
    pub const BORROWING: f32 = 0.5;
    /// A spare, where the course that it copies is silent.
    pub const SPARE: f32 = 0.01;
    /// A plucked or struck course that has only just been played, and rings freely. It falls with the
    /// decibels left. A stopped string is still not let out to spare another.
    pub const RINGING: f32 = 80.0;
    pub const RINGING_STOPPED: f32 = 25.0;
    /// The string of the note that is slurred from, and of one that is slid from.
    pub const SLURRED: f32 = -1.0;
    pub const SLID: f32 = -20.0;
    /// One whose key is down, and what each e-fold of the note's age takes off, so the oldest gives way.
    pub const HELD: [f32; 2] = [2000.0, 50.0];
    /// The same for a note that only a pedal holds.
    pub const PEDALLED: [f32; 2] = [500.0, 20.0];
    /// One that cannot reach the pitch.
    pub const OUT_OF_REACH: f32 = 1e4;
}

/// The bow arm. A string speaks only between Schelleng's least and greatest force, which both rise with
/// the bow's speed v and with its nearness to the bridge, 1/β.
pub(super) mod bow {
    /// Reaching speed. A slower start feeds the higher modes as much as the lowest, and may lock onto one.
    pub const ATTACK_TIME: f32 = 0.003;
    /// The force changing, and the bow landing or lifting.
    pub const FORCE_TIME: f32 = 0.01;
    pub const CONTACT_TIME: f32 = 0.008;
    /// The contact under which a lifting bow is off.
    pub const LIFTED: f32 = 0.005;
    /// Moving along a string, in its periods and at the least in seconds. Any faster breaks the motion.
    pub const TRAVEL_PERIODS: f32 = 8.0;
    pub const LEAST_TRAVEL_TIME: f32 = 0.02;
    /// Moving over any other body.
    pub const SURFACE_TRAVEL_TIME: f32 = 0.012;
    /// The places at which a note starts surely, as fractions of the string. Once started it bears being
    /// moved.
    pub const SURE_START: [f32; 2] = [0.125, 0.16];
    /// The nearest to either end that the force and speed are worked out for.
    pub const NEAREST: f32 = 0.03;
    /// The force for Helmholtz motion, over the impedance times v/β: the middle of Schelleng's range.
    pub const CLEAN_FORCE: f32 = 0.12;
    /// The bow's speed over that at the peak of the friction curve: a·v² = 0.6. Below 1 a string will
    /// not start; at 1.5 it slips twice a period.
    pub const SHARPNESS: f32 = 1.095;
    /// The intensity of an ordinary stroke, from which effort is counted.
    pub const USUAL_INTENSITY: f32 = 0.75;
    /// Octaves by which the force rises over all intensities, and where it stands for an ordinary stroke.
    pub const LEANING: f32 = 2.3;
    pub const USUAL_LEANING: f32 = 0.55;
    /// Octaves by which the distance from the bridge falls over all intensities.
    pub const NEARING: f32 = 0.5;
    /// And by which the string's σ₁ falls. Soft playing rounds the corner that runs round the string.
    pub const DULLING: f32 = 2.6;
    /// Octaves of σ₁ for each octave of distance from the bridge, for the same reason.
    pub const DULLING_BY_DISTANCE: f32 = 1.2;
    /// The effort below an ordinary stroke to which the arm eases while the string slips twice a period.
    pub const EASED_EFFORT: f32 = 0.4;
    /// The further power by which pressure above 1 raises the force, so that the control reaches scratch.
    pub const GRINDING: f32 = 0.6;
    /// The pressure under which the hair skates, and the sharpness that each unit under it adds.
    pub const SKATING: [f32; 2] = [0.5, 1.5];
    /// The pressure over which the hair scratches, the noise that each unit over it adds, and the most.
    pub const SCRATCHING: [f32; 3] = [2.0, 0.16, 0.9];
    /// The least speed that force and grip follow, over the body's peak velocity. Every change of
    /// direction passes through zero.
    pub const LEAST_SPEED: f32 = 0.002;
    /// Any other body has no Helmholtz motion to find. Friction feeds its modes at about this rate, s⁻¹,
    /// from the steepest part of the curve, at this share of the body's peak velocity.
    pub const BODY_GROWTH: f32 = 90.0;
    pub const BODY_SHARPNESS: f32 = 1.35;
    pub const BODY_SPEED: f32 = 0.6;
    /// On a surface, the semitones of bend that cross it, and the share of its depth that a slide does.
    pub const SURFACE_SEMITONES: f32 = 36.0;
    pub const SURFACE_SLIDE: f32 = 0.4;
}

/// What the player does about what the bowed string does.
pub(super) mod feedback {
    /// Steps over which the pitch is judged (18 ms), and the fewest periods.
    pub const WINDOW: f32 = 800.0;
    pub const FEWEST_PERIODS: f32 = 2.5;
    /// Semitones. A smaller error is left alone, and the finger never strays further.
    pub const TOLERANCE: f32 = 0.007;
    pub const REACH: f32 = 0.25;
    /// The share of an error that is mended at once. All of it would overshoot, as the string lags.
    pub const CORRECTION_GAIN: f32 = 0.5;
    /// The share by which slips may be early or late and still be Helmholtz motion.
    pub const REGULAR: f32 = 0.03;
    /// Periods by which slips must run ahead to count as multiple slipping.
    pub const EXTRA_SLIP: f32 = 0.3;
    /// That is forgotten over this many periods, of a pitch no higher than this in cycles a step.
    pub const FORGETTING: [f32; 2] = [4.0, 0.005];
    /// The decay rate, s⁻¹, of a string that swings wider than its bow asks, and of one left alone.
    pub const CHECKED: f32 = 30.0;
    pub const UNCHECKED: f32 = 4.0;
    /// How many times wider it must swing to be checked.
    pub const TOO_WIDE: f32 = 1.5;
    /// The check letting go, and the rate at which it is over.
    pub const CHECK_TIME: f32 = 0.012;
    pub const LEAST_CHECK: f32 = 0.5;
    /// Octaves of σ₁ that are worth retuning the string for.
    pub const LEAST_DULLING: f32 = 0.02;
    /// Octaves of σ₁ for a hammer on a bowed string. Much of its treble loss stands for the hair.
    pub const HAMMERED_DULLNESS: f32 = -3.0;
}

/// The hand on the crank.
pub(super) mod wheel {
    /// Seconds that it keeps turning with no key held, which carries the drones over a short rest.
    pub const COASTING: f32 = 0.4;
    /// Running down, and the share of its speed at which the strings stop speaking.
    pub const SLOWING_TIME: f32 = 0.08;
    pub const STALLED: f32 = 0.25;
    /// Turns a second at an ordinary speed.
    pub const TURNS: f32 = 1.3;
    /// The intensity of a latched wheel before any key has set it.
    pub const LATCHED_INTENSITY: f32 = 0.7;
    /// Drones follow the root of the amplitude, so that they carry a soft melody too. Under the first of
    /// these the wheel all but stops, and they fade; the second sets their level.
    pub const DRONE_FADE: [f32; 2] = [0.03, 0.045];
}

/// The parameters that the player smooths. The network smooths the levels, the plate and the mass
/// ratios at every step, and the bow arm smooths its own speed and place.
pub(super) mod smoothing {
    use crate::instrument::Param;

    pub const PARAMETERS: [(Param, f32); 6] = [
        (Param::BowPressure, 0.03),
        (Param::Decay, 0.02),
        (Param::Brightness, 0.02),
        (Param::Rattle, 0.02),
        (Param::Buzz, 0.02),
        // Sliding every finger in step with a low string's period would pump energy into it.
        (Param::ReferencePitch, 0.08),
    ];
    /// An oscillator's or the noise's level.
    pub const DRIVE_TIME: f32 = 0.006;
}
