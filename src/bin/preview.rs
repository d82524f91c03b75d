fn main() {
    gasdim::entry::preview();
}
