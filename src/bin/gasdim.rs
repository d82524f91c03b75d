fn main() -> std::process::ExitCode {
    gasdim::entry::command_line()
}
