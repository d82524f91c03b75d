fn main() {
    gasdim::entry::importer();
}
