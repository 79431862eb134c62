//! The `lvt` program.

fn main() -> std::process::ExitCode {
    lvt::run()
}
