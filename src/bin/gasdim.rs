#[global_allocator]
static ALLOCATOR: gasdim::entry::Allocator = gasdim::entry::Allocator;

fn main() -> std::process::ExitCode {
    gasdim::entry::command_line()
}
