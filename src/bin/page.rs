fn main() {
    gasdim::entry::page();
}
