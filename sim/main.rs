//! The `mipskit` binary.

fn main() -> std::process::ExitCode {
    mipskit::main()
}
