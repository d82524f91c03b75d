fn main() {
    gasdim::entry::details();
}
