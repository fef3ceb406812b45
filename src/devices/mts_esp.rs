//! A client of MTS-ESP, through which one master plugin tunes every instrument in a host.
//!
//! The master's installer brings a shared library, libMTS, that holds the tuning. Its functions only read
//! memory, and are meant to be called on the audio thread.

use std::env;
use std::ffi::c_char;
use std::path::PathBuf;

use libloading::Library;

use crate::control::{MasterTuning, ScaleName};
use crate::instrument::{KeyPitches, folding_period, period_of};

/// Names the library, in place of its usual path. If it is empty, none is loaded.
const LIBRARY_VARIABLE: &str = "BOURDON_MTS_LIBRARY";
/// Asks for the tuning that all channels share.
const ANY_CHANNEL: i8 = -1;

/// One instance's registration with the library.
pub(crate) struct MtsEsp {
    deregister: unsafe extern "C" fn(),
    has_master: unsafe extern "C" fn() -> bool,
    table: unsafe extern "C" fn() -> *const [f64; 128],
    is_filtered: unsafe extern "C" fn(c_char, i8) -> bool,
    name: unsafe extern "C" fn() -> *const c_char,
    /// Older libraries lack it.
    period_ratio: Option<unsafe extern "C" fn() -> f64>,
    /// What was last read, which spares finding its period again.
    last: Option<(KeyPitches, f64)>,
    /// It keeps the functions alive.
    _library: Library,
}

impl MtsEsp {
    /// `None` if the library is not installed. Not for the audio thread.
    pub(crate) fn connect() -> Option<Self> {
        paths().into_iter().filter(|path| path.is_file()).find_map(|path| {
            // SAFETY: the library at this path is libMTS, and these are the types of its functions.
            unsafe {
                let library = Library::new(path).ok()?;
                let register: unsafe extern "C" fn() = *library.get(b"MTS_RegisterClient").ok()?;
                let client = Self {
                    deregister: *library.get(b"MTS_DeregisterClient").ok()?,
                    has_master: *library.get(b"MTS_HasMaster").ok()?,
                    table: *library.get(b"MTS_GetTuningTable").ok()?,
                    is_filtered: *library.get(b"MTS_ShouldFilterNote").ok()?,
                    name: *library.get(b"MTS_GetScaleName").ok()?,
                    period_ratio: library.get(b"MTS_GetPeriodRatio").ok().map(|symbol| *symbol),
                    last: None,
                    _library: library,
                };
                register();
                Some(client)
            }
        })
    }

    /// The master's tuning, if there is a master. Real-time safe.
    pub(crate) fn read(&mut self) -> Option<MasterTuning> {
        // SAFETY: the library is loaded. Its table lasts as long, and the master may write it at any time.
        let table = unsafe {
            Some((self.has_master)().then(|| (self.table)())?).filter(|it| !it.is_null())
        }?;
        let hertz = std::array::from_fn(|key| {
            let hertz = unsafe { table.cast::<f64>().add(key).read_volatile() } as f32;
            let is_filtered = unsafe { (self.is_filtered)(key as c_char, ANY_CHANNEL) };
            (hertz.is_normal() && hertz > 0.0 && !is_filtered).then_some(hertz)
        });
        let ratio = self.period_ratio.map_or(2.0, |ratio| unsafe { ratio() });
        let known =
            self.last.filter(|(last, last_ratio)| last.hertz == hertz && *last_ratio == ratio);
        let pitches = known
            .map_or_else(|| KeyPitches { hertz, period: period(&hertz, ratio) }, |known| known.0);
        self.last = Some((pitches, ratio));
        Some(MasterTuning { pitches, name: self.scale_name() })
    }

    fn scale_name(&self) -> ScaleName {
        let mut name = ScaleName([0; _]);
        // SAFETY: the library gives null or a C string, and nothing past its end is read.
        let text = unsafe { (self.name)() };
        if !text.is_null() {
            let bytes = (0..).map(|at| unsafe { text.cast::<u8>().add(at).read_volatile() });
            name.0
                .iter_mut()
                .zip(bytes.take_while(|byte| *byte != 0))
                .for_each(|(to, byte)| *to = byte);
        }
        name
    }
}

impl Drop for MtsEsp {
    fn drop(&mut self) {
        // SAFETY: the library is unloaded only after this.
        unsafe { (self.deregister)() }
    }
}

/// A ratio of 2 is also what a master that states none leaves there, so then the pitches decide.
fn period(hertz: &[Option<f32>; 128], ratio: f64) -> f32 {
    let stated = folding_period(12.0 * ratio.log2() as f32);
    if stated == 12.0 { period_of(hertz).unwrap_or(stated) } else { stated }
}

fn paths() -> Vec<PathBuf> {
    match env::var_os(LIBRARY_VARIABLE) {
        Some(path) => vec![path.into()],
        None if cfg!(windows) => {
            let folder = env::var_os("CommonProgramFiles").map(PathBuf::from);
            folder.iter().map(|folder| folder.join(r"MTS-ESP\LIBMTS.dll")).collect()
        }
        None if cfg!(target_os = "macos") => {
            vec!["/Library/Application Support/MTS-ESP/libMTS.dylib".into()]
        }
        None => vec!["/usr/local/lib/libMTS.so".into(), "/usr/lib/libMTS.so".into()],
    }
}
