use gasdim_table::keywords::capacity_rank;
use gasdim_table::number::is_number;

/// Whether pasted text is a whole table, and not a few cells or rows for the one that is there.
pub fn is_whole_table(text: &str) -> bool {
    let cells = |line| {
        str::split(line, [',', ';', '\t', '|', '&'])
            .map(|cell| cell.trim_matches([' ', '"', '*']))
            .filter(|cell| !cell.is_empty())
    };
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    let has_capacities =
        lines.clone().any(|line| cells(line).next().and_then(capacity_rank).is_some());
    let has_header = lines.clone().next().is_some_and(|line| !cells(line).any(is_number))
        && text.contains(|c: char| c.is_ascii_digit());
    let is_marked_up = ["[[", "[{", "{\"", "<table", "np."]
        .iter()
        .any(|start| text.trim_start().starts_with(start));
    is_marked_up || (lines.take(3).count() == 3 && (has_capacities || has_header))
}
