//! Makes a host parameter from a row of the parameter table.

use std::sync::Arc;

use nice_plug::params::InternalParamMut;
use nice_plug::prelude::{
    BoolParam, FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr,
};

use super::mailbox::Mailbox;
use crate::instrument::{Param, Range};

pub(super) enum HostParam {
    Continuous(FloatParam),
    Stepped(IntParam),
    Switch(BoolParam),
}

impl HostParam {
    pub(super) fn new(param: Param, default: f32, mailbox: &Arc<Mailbox>) -> Self {
        let mailbox = Arc::clone(mailbox);
        let changed = move |value| mailbox.parameter_changed(param, value);
        let parse = move |text: &str| param.parse_near(text);
        match param.range() {
            Range::Curve { .. } | Range::Logarithmic { .. } => Self::Continuous(
                FloatParam::new(param.title(), param.plain(default), param.plain_range())
                    .with_unit(param.suffix())
                    .with_value_to_string(Arc::new(move |plain| {
                        param.bare_text(param.value_of_plain(plain))
                    }))
                    .with_string_to_value(Arc::new(move |text| Some(param.plain(parse(text)?))))
                    .with_callback(Arc::new(changed)),
            ),
            Range::Steps { .. } | Range::Choice(_) => {
                let (min, max) = param.bounds();
                let range = IntRange::Linear { min: min as i32, max: max as i32 };
                Self::Stepped(
                    IntParam::new(param.title(), default as i32, range)
                        .with_unit(param.suffix())
                        .with_value_to_string(Arc::new(move |step| param.bare_text(step as f32)))
                        .with_string_to_value(Arc::new(move |text| Some(parse(text)? as i32)))
                        .with_callback(Arc::new(move |step| changed(step as f32))),
                )
            }
            Range::Switch => Self::Switch(
                BoolParam::new(param.title(), default >= 0.5)
                    .with_value_to_string(Arc::new(move |on| param.bare_text(on.into())))
                    .with_string_to_value(Arc::new(move |text| Some(parse(text)? >= 0.5)))
                    .with_callback(Arc::new(move |on| changed(on.into()))),
            ),
        }
    }

    pub(super) fn value(&self, param: Param) -> f32 {
        match self {
            Self::Continuous(control) => param.value_of_plain(control.value()),
            Self::Stepped(control) => control.value() as f32,
            Self::Switch(control) => control.value().into(),
        }
    }

    /// Sets the number that nice-plug holds, as loading a state does.
    pub(super) fn set_plain(&self, plain: f32) {
        // SAFETY: each value is an atomic, and Bourdon uses none of nice-plug's smoothers.
        unsafe {
            match self {
                Self::Continuous(control) => control._internal_set_plain_value(plain),
                Self::Stepped(control) => control._internal_set_plain_value(plain as i32),
                Self::Switch(control) => control._internal_set_plain_value(plain >= 0.5),
            }
        };
    }

    pub(super) fn pointer(&self) -> ParamPtr {
        match self {
            Self::Continuous(control) => control.as_ptr(),
            Self::Stepped(control) => control.as_ptr(),
            Self::Switch(control) => control.as_ptr(),
        }
    }
}

impl Param {
    fn plain_range(self) -> FloatRange {
        if let Range::Curve { min, max, .. } = self.range() {
            return FloatRange::Skewed { min, max, factor: self.skew() };
        }
        let (min, max) = self.bounds();
        FloatRange::Linear { min: self.plain(min), max: self.plain(max) }
    }
}

#[test]
fn a_host_and_a_knob_agree_on_where_every_value_lies() {
    for &param in Param::ALL {
        for travel in (0..=20).map(|step| step as f32 / 20.0) {
            let (value, range) = (param.at_travel(travel), param.plain_range());
            assert_eq!(value, param.value_of_plain(range.unnormalize(travel)), "{param:?}");
            assert_eq!(param.travel(value), range.normalize(param.plain(value)), "{param:?}");
        }
    }
}
