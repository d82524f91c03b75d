fn main() {
    gasdim::entry::solver();
}
