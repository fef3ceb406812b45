//! The containers that a VST3 host hands to a plugin.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::ptr::null_mut;

use super::com::Steinberg::Vst::*;
use super::com::Steinberg::*;
use super::com::{Class, ComWrapper, Interface};

/// An interface of one of the host's objects, valid for as long as the object.
pub fn pointer<I: Interface>(object: &ComWrapper<impl Class>) -> *mut I {
    object.as_com_ref().unwrap().as_ptr()
}

#[derive(Default)]
pub struct EventList(pub RefCell<Vec<Event>>);

impl Class for EventList {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for EventList {
    unsafe fn getEventCount(&self) -> i32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getEvent(&self, index: i32, event: *mut Event) -> tresult {
        unsafe { *event = self.0.borrow()[index as usize] };
        kResultOk
    }

    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        self.0.borrow_mut().push(unsafe { *event });
        kResultOk
    }
}

/// One parameter's sample offsets and values.
pub struct Queue(pub ParamID, pub Vec<(i32, f64)>);

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.1.len() as i32
    }

    unsafe fn getPoint(&self, index: i32, offset: *mut i32, value: *mut f64) -> tresult {
        unsafe { (*offset, *value) = self.1[index as usize] };
        kResultOk
    }

    unsafe fn addPoint(&self, _: i32, _: f64, _: *mut i32) -> tresult {
        panic!("the plugin wrote to one of its input queues")
    }
}

pub struct Changes(pub Vec<ComWrapper<Queue>>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        pointer(&self.0[index as usize])
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        null_mut()
    }
}

pub struct Bytes {
    pub cursor: RefCell<Cursor<Vec<u8>>>,
    /// The most that one call reads or writes.
    pub portion: usize,
}

impl Class for Bytes {
    type Interfaces = (IBStream,);
}

/// Every count that a stream returns is optional.
unsafe fn report<T>(place: *mut T, count: T) -> tresult {
    if !place.is_null() {
        unsafe { place.write(count) };
    }
    kResultOk
}

impl IBStreamTrait for Bytes {
    unsafe fn read(&self, buffer: *mut c_void, wanted: i32, count: *mut i32) -> tresult {
        let mut bytes = vec![0; self.portion.min(wanted as usize)];
        let read = self.cursor.borrow_mut().read(&mut bytes).unwrap();
        unsafe {
            buffer.cast::<u8>().copy_from(bytes.as_ptr(), read);
            report(count, read as i32)
        }
    }

    unsafe fn write(&self, buffer: *mut c_void, offered: i32, count: *mut i32) -> tresult {
        let length = self.portion.min(offered as usize);
        let bytes = unsafe { std::slice::from_raw_parts(buffer.cast(), length) };
        unsafe { report(count, self.cursor.borrow_mut().write(bytes).unwrap() as i32) }
    }

    unsafe fn seek(&self, offset: i64, from: i32, place: *mut i64) -> tresult {
        let to = [SeekFrom::Start(offset as u64), SeekFrom::Current(offset), SeekFrom::End(offset)];
        unsafe { report(place, self.cursor.borrow_mut().seek(to[from as usize]).unwrap() as i64) }
    }

    unsafe fn tell(&self, place: *mut i64) -> tresult {
        unsafe { report(place, self.cursor.borrow().position() as i64) }
    }
}
