//! The name of each service, and the registers that it reads and writes.

use crate::isa::{Reg, RegSet};

#[derive(Clone, Copy, Debug)]
pub struct Service {
    pub number: u32,
    pub name: &'static str,
    /// Besides `$v0`. Arguments that programs commonly leave unset are not counted.
    pub uses: RegSet,
    pub defines: RegSet,
}

impl Service {
    pub fn find(number: u32) -> Option<&'static Service> {
        SERVICES.iter().find(|service| service.number == number)
    }

    /// What is known of a Linux call that is not listed: where its results go.
    pub const OTHER_LINUX: Service = service(4000, "linux_call", 0, V0 | A3);
}

const V0: u128 = 1 << Reg::V0.0;
const A0: u128 = 1 << Reg::A0.0;
const A1: u128 = 1 << Reg::A1.0;
const A2: u128 = 1 << Reg::A2.0;
const A3: u128 = 1 << Reg::A3.0;
const F0: u128 = 1 << RegSet::FIRST_FLOAT;
const F1: u128 = F0 << 1;
const F12: u128 = F0 << 12;
const F13: u128 = F0 << 13;

const fn service(number: u32, name: &'static str, uses: u128, defines: u128) -> Service {
    Service { number, name, uses: RegSet(uses), defines: RegSet(defines) }
}

pub const SERVICES: &[Service] = &[
    service(1, "print_int", A0, 0),
    service(2, "print_float", F12, 0),
    service(3, "print_double", F12 | F13, 0),
    service(4, "print_string", A0, 0),
    service(5, "read_int", 0, V0),
    service(6, "read_float", 0, F0),
    service(7, "read_double", 0, F0 | F1),
    service(8, "read_string", A0 | A1, 0),
    service(9, "sbrk", A0, V0),
    service(10, "exit", 0, 0),
    service(11, "print_char", A0, 0),
    service(12, "read_char", 0, V0),
    service(13, "open", A0 | A1, V0),
    service(14, "read", A0 | A1 | A2, V0),
    service(15, "write", A0 | A1 | A2, V0),
    service(16, "close", A0, V0),
    service(17, "exit2", A0, 0),
    service(30, "time", 0, A0 | A1),
    service(31, "midi_out", 0, 0),
    service(32, "sleep", A0, 0),
    service(33, "midi_out_sync", 0, 0),
    service(34, "print_hex", A0, 0),
    service(35, "print_binary", A0, 0),
    service(36, "print_unsigned", A0, 0),
    service(40, "set_seed", A1, 0),
    service(41, "random_int", 0, A0),
    service(42, "random_range", A1, A0),
    service(43, "random_float", 0, F0),
    service(44, "random_double", 0, F0 | F1),
    service(50, "confirm_dialog", A0, A0),
    service(51, "input_int_dialog", A0, A0 | A1),
    service(52, "input_float_dialog", A0, F0 | A1),
    service(53, "input_double_dialog", A0, F0 | F1 | A1),
    service(54, "input_string_dialog", A0 | A1 | A2, A1),
    service(55, "message_dialog", A0, 0),
    service(56, "message_int_dialog", A0 | A1, 0),
    service(57, "message_float_dialog", A0 | F12, 0),
    service(58, "message_double_dialog", A0 | F12 | F13, 0),
    service(59, "message_string_dialog", A0 | A1, 0),
    service(4001, "linux_exit", A0, 0),
    service(4003, "linux_read", A0 | A1 | A2, V0 | A3),
    service(4004, "linux_write", A0 | A1 | A2, V0 | A3),
    service(4045, "linux_brk", A0, V0 | A3),
    service(4246, "linux_exit_group", A0, 0),
];
