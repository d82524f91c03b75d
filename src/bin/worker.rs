fn main() {
    gasdim::entry::worker();
}
