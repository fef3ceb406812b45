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
    /// The decay rate, s⁻¹, at which a ringing note can follow its channel's volume down.
    pub const FASTEST_FADE: f32 = 400.0;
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
    /// A string that the bow has left is let ring a little, and falls by this many e-folds by the end of
    /// a slur, or of half its own note if that is less. It is open again after as many more as the second.
    pub const HUSH: [f32; 2] = [2.9, 4.0];
    /// Its decay rate is never more than this, s⁻¹.
    pub const FASTEST_HUSH: f32 = 70.0;
    /// How long the hair stops a string between two strokes on one note, and its decay rate then, s⁻¹.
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
    /// Semitones of stretch that are worth retuning for, and the plain seconds that a strike may take.
    pub const LEAST_STRETCH: f32 = 2e-3;
    pub const LONGEST_STRIKE: f32 = 0.04;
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
    /// A swelling string takes more force, as a lossier one would (Guettler, 2002): this many times more for
    /// each e-fold in a period, up to so many times in all.
    pub const GROWING: f32 = 4.0;
    pub const MOST_GROWING: f32 = 2.0;
    /// Usual rosin: the RMS of its force over the bow's, and the Hz above which its noise falls away.
    pub const ROSIN: f32 = 0.25;
    pub const ROSIN_TREBLE: f32 = 2500.0;
    /// Hz of the note above which there is less of it.
    pub const ROSIN_PITCH: f32 = 550.0;
    /// Usual grit: what it multiplies that noise and the force by as a stroke starts, beyond 1, the time in
    /// which it passes, and the share of it that a change of finger brings.
    pub const GRIT: [f32; 2] = [2.5, 0.3];
    /// Hair with any grit first bites, and so plucks the string: with this share of the swing that it will
    /// have, over this share of a period. That gives the fundamental a start on what the scraping excites.
    pub const BITE: [f32; 2] = [0.8, 0.5];
    pub const GRIT_TIME: f32 = 0.04;
    pub const SLURRED_GRIT: f32 = 0.6;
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
    /// The fractional key above which a string that doubles the melody is taken off the wheel: C7.
    pub const HIGHEST_DOUBLING: f32 = 96.5;
    /// What a wooden wheel's runout does at its high side: semitones, and octaves of force.
    pub const RUNOUT: [f32; 2] = [0.022, 0.12];
    /// The patches of rosin around the rim, coarse and fine, and what they do: semitones, octaves of force
    /// and octaves of noise.
    pub const PATCHES: [u32; 2] = [9, 37];
    pub const PATCHINESS: [f32; 3] = [0.012, 0.12, 0.35];
    /// dB of speed by which the hand hurries the crank on its way down, and by which it wanders.
    pub const CRANK: [f32; 2] = [0.9, 0.6];
    /// The most times their usual size that any of these reach. Beyond it a string sticks to the wheel, and
    /// comes off it with a bang.
    pub const ROUGHEST: f32 = 3.0;
    /// A key is a coup from this intensity up, or from this far above the recent ones. Each key moves their
    /// mean by this share.
    pub const COUP_VELOCITY: f32 = 0.86;
    pub const COUP_ACCENT: [f32; 2] = [0.09, 0.3];
    /// So is a push that runs this far ahead of the intensity of late, which follows it in this time.
    pub const COUP_PUSH: [f32; 2] = [0.08, 0.1];
    /// The amplitude that the weakest and the hardest coup draw from a trompette.
    pub const COUP_AMPLITUDE: [f32; 2] = [0.82, 0.95];
    /// The plain seconds that a coup lasts, and the times in which the wheel speeds up and slows.
    pub const COUP_TIMES: [f32; 3] = [0.1, 0.006, 0.015];
}

/// The habits of a player who has a `style`. Random amounts are RMS.
pub(super) mod style {
    /// The seconds that a note is expected to last after a rest, and the least and most after another.
    pub const USUAL_PACE: f32 = 1.0;
    pub const PACES: [f32; 2] = [0.06, 1.6];
    /// Notes this short are a fast passage, and notes this long are a slow one.
    pub const HURRIED: [f32; 2] = [0.12, 0.22];
    /// Leaving the pitch or the dynamic to a controller that has moved.
    pub const GIVING_WAY: f32 = 0.01;
    /// The most dB by which a weak or loud note is evened out, and the time that hearing it takes.
    pub const MOST_EVENING: f32 = 9.0;
    pub const EVENING_TIME: f32 = 0.12;
    /// The time over which the player comes to know a body whose stiffness has moved.
    pub const LEARNING_TIME: f32 = 0.3;
    /// dB by which each string is softer for every doubling of those that share the arm's weight.
    pub const SHARING: f32 = 1.8;
    /// The share of a bow's length after which the player changes it at the next note.
    pub const EARLY_BOW_CHANGE: f32 = 0.15;
    /// A shift is heard over this many semitones, and slides over this share of them, but never more than
    /// this many, in this many plain seconds.
    pub const LEAST_SHIFT: f32 = 2.5;
    pub const SHIFT: [f32; 3] = [0.4, 2.0, 0.06];
    /// Where along the string a finger or tangent lands, the intensity that it does so with, and the
    /// semitones by which it first stretches the string.
    pub const TAP: [f32; 3] = [0.88, 0.55, 0.08];

    pub mod hand {
        /// New values a second, and the share of `drift`, for the finger's wandering and the bow's jitter.
        pub const DRIFT: [(f64, f32); 2] = [(1.7, 0.6), (5.0, 0.55)];
        pub const JITTER: [(f64, f32); 2] = [(17.0, 0.4), (47.0, 0.35)];
        /// An open string wanders too, since the bow's force flattens it, but by this share.
        pub const OPEN_DRIFT: f32 = 0.6;
        /// A finger lands this many times `drift` out of tune, and the ear mends that in this time.
        pub const LANDING: [f32; 2] = [1.3, 0.15];
        /// Plain seconds before the vibrato starts, and the time that it grows in, after a rest or in a fast
        /// passage, and within a slow line, where the hand hardly stops.
        pub const ONSET: [f32; 2] = [0.12, 0.01];
        pub const GROWTH: [f32; 2] = [0.17, 0.05];
        /// Shares by which its width and rate differ from note to note, and wander within one.
        pub const WIDTH_BY_NOTE: f32 = 0.12;
        pub const WIDTH_DRIFT: f32 = 0.15;
        pub const RATE_BY_NOTE: f32 = 0.04;
        pub const RATE_DRIFT: f32 = 0.05;
        pub const DEPTH_TIME: f32 = 0.025;
    }

    pub mod arm {
        /// New values a second, for the arm and for the wrist.
        pub const SLOW: f64 = 1.6;
        pub const QUICK: f64 = 7.0;
        /// From note to note, and within one: dB of the dynamic, and octaves of the force and the distance.
        pub const DYNAMIC: [f32; 2] = [0.6, 0.5];
        pub const FORCE: [f32; 2] = [0.1, 0.09];
        pub const DISTANCE: [f32; 2] = [0.13, 0.05];
        /// The share of `swell` by which a note starts soft, for each `Entry`, and the share of that which
        /// is left in a fast passage.
        pub const DIPS: [f32; 3] = [1.0, 0.9, 0.7];
        pub const HURRIED_DIP: f32 = 0.4;
        /// The bow gathering speed, in a fast passage and in a slow one, and octaves by which that varies.
        pub const RISE: [f32; 2] = [0.025, 0.09];
        pub const RISE_BY_NOTE: f32 = 0.25;
        /// The velocities between which a note becomes an accent, and starts at once.
        pub const ACCENT: [f32; 2] = [0.8, 1.0];
        /// The share of `swell` that a note's arch spans, where in its expected length the top comes, and
        /// the share of the arch that a note which outlasts that settles at.
        pub const ARCH: f32 = 0.45;
        pub const PEAK: f32 = 0.55;
        pub const SUSTAIN: f32 = 0.7;
        /// A moving bow cannot change its speed any faster.
        pub const SHAPE_TIME: f32 = 0.008;
        /// The share of the force's wandering that is the hair's, and so stays under a touch.
        pub const UNDER_A_TOUCH: f32 = 0.4;
        /// Between plucks or blows: dB of strength, the share of the distance to the nearer end, and octaves
        /// of time.
        pub const STRIKE: [f32; 3] = [0.5, 0.025, 0.15];
        /// And the share of the angle at which a string is drawn sideways.
        pub const STRIKE_ANGLE: f32 = 0.2;
    }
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
