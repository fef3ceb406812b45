//! VST3's result codes.

use nice_plug::wrapper::vst3::vst3::Steinberg::{kResultFalse, kResultOk, tresult};

pub(super) fn answer(is_so: bool) -> tresult {
    if is_so { kResultOk } else { kResultFalse }
}
