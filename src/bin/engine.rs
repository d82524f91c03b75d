fn main() {
    gasdim::entry::engine();
}
