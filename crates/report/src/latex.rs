//! Tables as LaTeX that needs no package.

use crate::chart::{Chart, ChartBody};
use crate::figures::clipped;
use gasdim_model::Table;
use gasdim_table::table_rows;

/// A `tabular` of these rows, of which the first is the header.
pub(crate) fn rows_as_latex(rows: &[Vec<String>]) -> String {
    tabular(rows, false)
}

pub fn input_as_latex(table: &Table) -> String {
    rows_as_latex(&table_rows(table))
}

/// `None` for a chart that is no grid.
pub fn chart_as_latex(chart: &Chart) -> Option<String> {
    Some(tabular(&chart.cells()?, matches!(chart.body, ChartBody::Game(..))))
}

/// With `has_margins`, a rule sets the last row and the last column apart.
fn tabular(rows: &[Vec<String>], has_margins: bool) -> String {
    let width = rows.iter().map(Vec::len).max().unwrap_or(1);
    let mut alignments = String::from("l");
    for column in 1..width {
        let mut cells = rows.iter().skip(1).filter_map(|row| row.get(column));
        let is_text = !has_margins && cells.any(|cell| cell.starts_with(char::is_alphabetic));
        alignments += if has_margins && column + 1 == width { "|" } else { "" };
        alignments += if is_text { "l" } else { "r" };
    }
    let mut latex = format!("\\begin{{tabular}}{{{alignments}}}\n");
    for (index, row) in rows.iter().enumerate() {
        if index <= 1 || (has_margins && index + 1 == rows.len()) {
            latex += "\\hline\n";
        }
        let cells: Vec<String> = row.iter().map(|cell| escaped(cell)).collect();
        latex += &format!("{} \\\\\n", cells.join(" & "));
    }
    latex + "\\hline\n\\end{tabular}\n"
}

/// Text that is set as itself. No name of a user's can start a command.
fn escaped(text: &str) -> String {
    let mut latex = String::new();
    for character in clipped(text, usize::MAX).chars() {
        match character {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => latex.extend(['\\', character]),
            // After the end of a row, these two would be read as its options.
            '[' | '*' => latex.extend(['{', character, '}']),
            '<' | '>' | '|' => latex.extend(['$', character, '$']),
            '\\' => latex += "\\textbackslash{}",
            '^' => latex += "\\textasciicircum{}",
            '~' => latex += "\\textasciitilde{}",
            '"' => latex += "''",
            '\u{a0}' => latex.push('~'),
            '−' => latex += "$-$",
            '×' => latex += "$\\times$",
            'α' => latex += "$\\alpha$",
            '≤' => latex += "$\\le$",
            '·' => latex += "$\\cdot$",
            '…' => latex += "\\ldots{}",
            _ => latex.push(character),
        }
    }
    latex
}

#[test]
fn a_name_stays_text() {
    let rows = [["op", "α"], ["[1] a_b & \\input{x} ^^5c", "50%"]]
        .map(|row| row.map(String::from).to_vec());
    let expected = r"\begin{tabular}{lr}
\hline
op & $\alpha$ \\
\hline
{[}1] a\_b \& \textbackslash{}input\{x\} \textasciicircum{}\textasciicircum{}5c & 50\% \\
\hline
\end{tabular}
";
    assert_eq!(rows_as_latex(&rows), expected);
}
