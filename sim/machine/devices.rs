//! The memory-mapped console and the timer. Both keep time by the instruction count.

use super::cp0::{CAUSE, COMPARE, COUNT};
use super::exception::TIMER_PENDING;
use super::execute::Next;
use super::{Host, Machine, Stop, Stream};
use crate::program::Dialect;

/// The timer counts, and interrupting devices are looked at, once in this many instructions.
const STEPS_PER_TICK: u64 = 1000;

// The console's registers, as offsets into the memory-mapped segment.
const RECEIVER_CONTROL: u32 = 0;
const RECEIVER_DATA: u32 = 4;
const TRANSMITTER_CONTROL: u32 = 8;
const TRANSMITTER_DATA: u32 = 12;
const READY: u32 = 1;
const INTERRUPT_ENABLE: u32 = 2;

#[derive(Clone, Debug, Default)]
pub(super) struct Devices {
    /// The step at which the next tick is due, once the program has asked for interrupts.
    next_tick: Option<u64>,
    key: u8,
    key_ready: bool,
    receiver_interrupts: bool,
    transmitter_interrupts: bool,
    /// The transmitter owes an interrupt to say that it is ready.
    transmitted: bool,
}

impl Machine {
    /// Which of the console's registers `address` lies in, if any.
    pub(super) fn console_register(&self, address: u32) -> Option<u32> {
        Some(address.wrapping_sub(self.program.layout.mapped_io) & !3)
            .filter(|&offset| offset <= TRANSMITTER_DATA)
    }

    pub(super) fn ticks(&self) -> u32 {
        (self.steps / STEPS_PER_TICK) as u32
    }

    /// The outer loop, which knows the step count, sets the time of the first tick.
    pub(super) fn start_ticking(&mut self) {
        self.system.devices.next_tick.get_or_insert(0);
    }

    pub(super) fn next_device_tick(&self) -> u64 {
        self.system.devices.next_tick.unwrap_or(u64::MAX)
    }

    /// Ticks if it is time to. True if that, or an earlier event, led into the handler.
    pub(super) fn serve_devices(&mut self, host: &mut dyn Host) -> bool {
        let due = self.next_device_tick();
        if self.steps >= due {
            self.system.devices.next_tick = Some((self.steps + 1).next_multiple_of(STEPS_PER_TICK));
            if due != 0 {
                self.tick(host);
            }
        }
        self.take_interrupt()
    }

    fn tick(&mut self, host: &mut dyn Host) {
        let (receiver_line, transmitter_line) = self.console_lines();
        if self.read_cp0(COUNT) == self.cpu.cp0[COMPARE] {
            self.cpu.cp0[CAUSE] |= TIMER_PENDING;
        }
        if self.system.devices.receiver_interrupts && self.poll_receiver(host) {
            self.cpu.cp0[CAUSE] |= receiver_line;
        }
        let devices = &mut self.system.devices;
        if std::mem::take(&mut devices.transmitted) && devices.transmitter_interrupts {
            self.cpu.cp0[CAUSE] |= transmitter_line;
        }
    }

    /// The bits of the cause register that the receiver and the transmitter raise.
    fn console_lines(&self) -> (u32, u32) {
        match self.program.dialect {
            Dialect::Mars => (1 << 8, 1 << 9),
            Dialect::Spim | Dialect::Linux => (1 << 11, 1 << 10),
        }
    }

    /// MARS interrupts once for each event, and its handlers rely on not being called again.
    pub(super) fn acknowledge_console(&mut self) {
        if self.program.dialect == Dialect::Mars {
            let (receiver_line, transmitter_line) = self.console_lines();
            self.cpu.cp0[CAUSE] &= !(receiver_line | transmitter_line);
        }
    }

    /// Whether a key is waiting.
    fn poll_receiver(&mut self, host: &mut dyn Host) -> bool {
        let devices = &mut self.system.devices;
        if !devices.key_ready
            && let Some(key) = host.poll_key()
        {
            (devices.key, devices.key_ready) = (key, true);
        }
        devices.key_ready
    }

    pub(super) fn read_console(&mut self, register: u32, host: &mut dyn Host) -> u32 {
        let control = |ready: bool, interrupts: bool| {
            u32::from(ready) * READY + u32::from(interrupts) * INTERRUPT_ENABLE
        };
        match register {
            RECEIVER_CONTROL => {
                control(self.poll_receiver(host), self.system.devices.receiver_interrupts)
            }
            RECEIVER_DATA => {
                // Programs written for MARS often read the key without asking whether one waits.
                self.poll_receiver(host);
                self.system.devices.key_ready = false;
                self.cpu.cp0[CAUSE] &= !self.console_lines().0;
                self.system.devices.key.into()
            }
            TRANSMITTER_CONTROL => control(true, self.system.devices.transmitter_interrupts),
            _ => 0,
        }
    }

    pub(super) fn write_console(&mut self, register: u32, value: u32, host: &mut dyn Host) -> Next {
        let (receiver_line, transmitter_line) = self.console_lines();
        let enable = value & INTERRUPT_ENABLE != 0;
        let devices = &mut self.system.devices;
        match register {
            RECEIVER_CONTROL => {
                devices.receiver_interrupts = enable;
                self.cpu.cp0[CAUSE] &= if enable { u32::MAX } else { !receiver_line };
            }
            TRANSMITTER_CONTROL => {
                (devices.transmitter_interrupts, devices.transmitted) = (enable, enable);
                self.cpu.cp0[CAUSE] &= !transmitter_line;
            }
            TRANSMITTER_DATA => {
                if let Err(reason) = host.print(Stream::Output, &[value as u8]) {
                    self.abort = Some(Stop::Host(reason));
                    return Next::Abort;
                }
                devices.transmitted = true;
                self.cpu.cp0[CAUSE] &= !transmitter_line;
            }
            _ => {}
        }
        if enable && register != TRANSMITTER_DATA {
            self.start_ticking();
        }
        Next::Resume
    }
}
