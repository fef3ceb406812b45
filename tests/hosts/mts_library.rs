//! A stand-in for libMTS, with a master inside it. `tuning.rs` builds it as a shared library.

use std::ffi::c_char;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU64};

static CLIENTS: AtomicI32 = AtomicI32::new(0);
static HAS_MASTER: AtomicBool = AtomicBool::new(false);
static FILTERED_KEY: AtomicI32 = AtomicI32::new(-1);
/// The bits of doubles.
static TABLE: [AtomicU64; 128] = [const { AtomicU64::new(0) }; 128];
static PERIOD_RATIO: AtomicU64 = AtomicU64::new(0);

/// With a null table there is no master.
#[unsafe(no_mangle)]
extern "C" fn set_master(table: Option<&[f64; 128]>, period_ratio: f64, filtered_key: i32) {
    for (entry, hertz) in TABLE.iter().zip(table.into_iter().flatten()) {
        entry.store(hertz.to_bits(), SeqCst);
    }
    PERIOD_RATIO.store(period_ratio.to_bits(), SeqCst);
    FILTERED_KEY.store(filtered_key, SeqCst);
    HAS_MASTER.store(table.is_some(), SeqCst);
}

#[unsafe(export_name = "MTS_GetNumClients")]
extern "C" fn clients() -> i32 {
    CLIENTS.load(SeqCst)
}

#[unsafe(export_name = "MTS_RegisterClient")]
extern "C" fn register() {
    CLIENTS.fetch_add(1, SeqCst);
}

#[unsafe(export_name = "MTS_DeregisterClient")]
extern "C" fn deregister() {
    CLIENTS.fetch_sub(1, SeqCst);
}

#[unsafe(export_name = "MTS_HasMaster")]
extern "C" fn has_master() -> bool {
    HAS_MASTER.load(SeqCst)
}

#[unsafe(export_name = "MTS_GetTuningTable")]
extern "C" fn table() -> *const f64 {
    TABLE.as_ptr().cast()
}

#[unsafe(export_name = "MTS_ShouldFilterNote")]
extern "C" fn is_filtered(key: c_char, _channel: i8) -> bool {
    i32::from(key) == FILTERED_KEY.load(SeqCst)
}

#[unsafe(export_name = "MTS_GetScaleName")]
extern "C" fn name() -> *const c_char {
    c"The stand-in's scale".as_ptr()
}

#[unsafe(export_name = "MTS_GetPeriodRatio")]
extern "C" fn period_ratio() -> f64 {
    f64::from_bits(PERIOD_RATIO.load(SeqCst))
}
