//! Gives the plugin the events that an entry point has read as if nice-plug had read them.

use std::collections::VecDeque;
use std::sync::MutexGuard;

use nice_plug::context::PluginApi;
use nice_plug::context::process::SendEventError;
use nice_plug::prelude::{ProcessContext, Transport};

use super::instance::HostEvent;
use crate::plugin::Bourdon;

pub(super) struct Context<'a, C> {
    pub(super) wrapped: &'a mut C,
    pub(super) inbox: Option<MutexGuard<'a, VecDeque<HostEvent>>>,
}

impl<C> Drop for Context<'_, C> {
    /// Events that the plugin has not read end with their block.
    fn drop(&mut self) {
        self.inbox.iter_mut().for_each(|inbox| inbox.clear());
    }
}

impl<C: ProcessContext<Bourdon>> ProcessContext<Bourdon> for Context<'_, C> {
    fn next_event(&mut self) -> Option<HostEvent> {
        let read_here = self.inbox.as_mut().and_then(|inbox| inbox.pop_front());
        read_here.or_else(|| self.wrapped.next_event())
    }

    fn try_send_event(&mut self, event: HostEvent) -> Result<(), (HostEvent, SendEventError)> {
        self.wrapped.try_send_event(event)
    }

    fn plugin_api(&self) -> PluginApi {
        self.wrapped.plugin_api()
    }

    fn transport(&self) -> &Transport {
        self.wrapped.transport()
    }

    fn execute_background(&self, task: ()) {
        self.wrapped.execute_background(task);
    }

    fn execute_gui(&self, task: ()) {
        self.wrapped.execute_gui(task);
    }

    fn set_latency_samples(&self, samples: u32) {
        self.wrapped.set_latency_samples(samples);
    }

    fn set_current_voice_capacity(&self, capacity: u32) {
        self.wrapped.set_current_voice_capacity(capacity);
    }

    fn request_restart(&self) {
        self.wrapped.request_restart();
    }
}
