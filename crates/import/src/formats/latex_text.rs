//! LaTeX markup as plain text.

use super::cell_text::{break_line, raised, tidy};

/// Commands that draw rules or set a style. Entry n lists those whose first n arguments are dropped
/// with them.
const DROPPED: [&str; 4] = [
    "hline toprule midrule bottomrule addlinespace endhead endfirsthead endfoot endlastfoot textbf textit texttt \
     textsc textrm textsf textnormal text emph underline mathbf mathrm mathit mathsf mathtt mathcal bf bfseries it \
     itshape tt ttfamily sc em num tablenum pgfmathprintnumber npnoround si tiny scriptsize footnotesize small normalsize large centering \
     raggedright raggedleft arraybackslash makecell thead shortstack operatorname boldsymbol bm mbox code url \
     caption section subsection item noindent xspace hfill strut left right phantomsection displaystyle",
    "cline cmidrule hhline rowcolor cellcolor textcolor color label hspace vspace noalign phantom hphantom parbox \
     rotatebox href end arrayrulecolor Xhline documentclass usepackage sisetup nprounddigits npthousandsep \
     npdecimalsign",
    "multirow multicolumn rule resizebox setlength renewcommand",
    "specialrule",
];
/// Commands that stand for a sign or a unit.
const SIGNS: [(&str, &str); 24] = [
    ("times", "×"),
    ("pm", "±"),
    ("cdot", "×"),
    ("infty", "∞"),
    ("sim", "~"),
    ("approx", "~"),
    ("textasciitilde", "~"),
    ("mu", "µ"),
    ("textmu", "µ"),
    ("micro", "µ"),
    ("milli", "m"),
    ("nano", "n"),
    ("second", "s"),
    ("kilo", "k"),
    ("mega", "M"),
    ("kibi", "Ki"),
    ("mebi", "Mi"),
    ("byte", "B"),
    ("percent", "%"),
    ("dagger", "†"),
    ("ddagger", "‡"),
    ("textendash", "–"),
    ("textemdash", "—"),
    ("textunderscore", "_"),
];
/// Arguments nest no deeper in any real cell. The limit keeps a hostile one from filling the stack.
const MAX_DEPTH: usize = 20;
/// A bracket that stays open for longer than this is text, and not an option.
const MAX_OPTION_BYTES: usize = 60;

/// Splits the text after a backslash into the command's name and the rest.
pub(crate) fn command(text: &str) -> (&str, &str) {
    let letters = text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len());
    text.split_at(letters.max(first_char_length(text)))
}

/// Splits off the command with its backslash, or the one character, that opens `text`.
pub(crate) fn token(text: &str) -> (&str, &str) {
    let length = match text.strip_prefix('\\') {
        Some(rest) => 1 + command(rest).0.len(),
        None => first_char_length(text),
    };
    text.split_at(length)
}

fn first_char_length(text: &str) -> usize {
    text.chars().next().map_or(0, char::len_utf8)
}

/// Passes over any `[option]`, and a `(trim)` that comes before an argument.
fn after_options(mut text: &str) -> &str {
    while let Some(option) = text.strip_prefix(['[', '(']) {
        let mut nearby = option.bytes().take(MAX_OPTION_BYTES);
        let Some(end) = nearby.position(|byte| byte == b']' || byte == b')') else { break };
        let after = &option[end + 1..];
        if text.starts_with('(') && !after.starts_with('{') {
            break;
        }
        text = after;
    }
    text
}

/// Returns the next `{argument}`, after any options, and the text that follows it.
pub(crate) fn argument(text: &str) -> (&str, &str) {
    let text = after_options(text.trim_start()).trim_start();
    if !text.starts_with('{') {
        return token(text);
    }
    let mut depth = 0usize;
    for (offset, c) in text.char_indices() {
        match c {
            '{' => depth += 1,
            '}' if depth == 1 => return (&text[1..offset], &text[offset + 1..]),
            '}' => depth -= 1,
            _ => {}
        }
    }
    (&text[1..], "")
}

/// Returns the text without its markup. An unknown command stays, so that a number with one is refused.
pub(crate) fn plain(source: &str) -> String {
    tidy(&MarkupReader::convert(source, 0, Mode::Text))
}

/// The same for a source that is mathematics from its start, such as a cell of an `array`.
pub(crate) fn plain_formula(source: &str) -> String {
    tidy(&MarkupReader::convert(source, 0, Mode::FORMULA))
}

/// A raised number is a power in a formula, but may be a footnote mark in text.
#[derive(Clone, Copy)]
enum Mode {
    Text,
    /// `start` is the offset in the plain text at which the formula began.
    Formula {
        start: usize,
    },
}

impl Mode {
    const FORMULA: Self = Self::Formula { start: 0 };
}

/// Works out the powers of ten and of two that are so small that later stages would take them for
/// footnote marks. Larger ones are read there. Any other base is likelier to bear a footnote.
fn small_power(base: &str, exponent: &str) -> Option<u32> {
    match (base, exponent.trim().parse().ok()?) {
        ("10", exponent @ 0..3) => Some(10u32.pow(exponent)),
        ("2", exponent @ 0..10) => Some(2u32.pow(exponent)),
        _ => None,
    }
}

struct MarkupReader<'a> {
    rest: &'a str,
    /// How many arguments lie around this text.
    depth: usize,
    mode: Mode,
    text: String,
}

impl<'a> MarkupReader<'a> {
    fn convert(source: &'a str, depth: usize, mode: Mode) -> String {
        let mut reader = Self { rest: source, depth, mode, text: String::new() };
        while let Some(c) = reader.rest.chars().next() {
            reader.rest = &reader.rest[c.len_utf8()..];
            match c {
                '\\' => reader.read_command(),
                '{' | '}' => {}
                '$' => reader.switch_mode(),
                '~' => reader.text.push(' '),
                '^' => reader.read_caret(),
                _ => reader.text.push(c),
            }
        }
        reader.text
    }

    fn switch_mode(&mut self) {
        self.mode = match self.mode {
            Mode::Text => Mode::Formula { start: self.text.len() },
            Mode::Formula { .. } => Mode::Text,
        };
    }

    /// Reads the next argument, and returns it as plain text.
    fn take_argument(&mut self) -> String {
        match self.mode {
            Mode::Text => self.take_argument_in(Mode::Text),
            Mode::Formula { .. } => self.take_argument_in(Mode::FORMULA),
        }
    }

    fn take_argument_in(&mut self, mode: Mode) -> String {
        let (source, rest) = argument(self.rest);
        self.rest = rest;
        self.convert_inner(source, mode)
    }

    /// Reads an `[option]` if one comes next, and returns it as plain text.
    fn take_option(&mut self) -> Option<String> {
        let after = after_options(self.rest);
        let option = &self.rest[..self.rest.len() - after.len()];
        let source = option.strip_prefix('[')?.strip_suffix(']')?;
        self.rest = after;
        Some(self.convert_inner(source, Mode::Text))
    }

    fn convert_inner(&self, source: &'a str, mode: Mode) -> String {
        if self.depth < MAX_DEPTH {
            Self::convert(source, self.depth + 1, mode)
        } else {
            source.to_owned()
        }
    }

    /// The base of a power stands in the formula, as in `$10^2$`. In `10$^2$` it does not.
    fn read_caret(&mut self) {
        let superscript = self.take_argument();
        let before = self.text.trim_end();
        let base_start = before.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let lead = &before[..base_start];
        // Digits on either side would run into those of the power.
        let stands_alone =
            matches!(lead.trim(), "" | "~") && !self.rest.starts_with(|c: char| c.is_ascii_digit());
        if let Mode::Formula { start } = self.mode
            && start <= base_start
            && stands_alone
            && let Some(power) = small_power(&before[base_start..], &superscript)
        {
            self.text = format!("{lead}{power}");
        } else {
            self.text += &raised(&superscript);
        }
    }

    /// Reads the `[unit]{number}` of the numprint package.
    fn read_printed_number(&mut self) {
        let unit = self.take_option();
        let number = self.take_argument();
        self.text += &number;
        // Its comma is always a decimal mark, and a fourth decimal keeps 1,234 from reading as 1234.
        if let Some((_, decimals)) = number.split_once(',')
            && decimals.len() == 3
            && decimals.bytes().all(|byte| byte.is_ascii_digit())
        {
            self.text.push('0');
        }
        if let Some(unit) = unit {
            self.text += &format!(" {}", unit.replace(' ', ""));
        }
    }

    fn read_superscript(&mut self) {
        let superscript = self.take_argument();
        self.text += &raised(&superscript);
    }

    fn read_command(&mut self) {
        let (name, rest) = command(self.rest);
        self.rest = rest;
        match name {
            "!" | "-" => {}
            "(" | ")" => self.switch_mode(),
            "ensuremath" => {
                let formula = self.take_argument_in(Mode::FORMULA);
                self.text += &formula;
            }
            "np" | "numprint" | "nombre" => self.read_printed_number(),
            // The units package has `\unit[5]{ms}`, where siunitx has its settings in the brackets.
            "unit" => {
                if let Some(number) = self.take_option().filter(|option| !option.contains('=')) {
                    self.text += &format!("{number} ");
                }
            }
            "," | ";" | ":" | " " | "quad" | "qquad" => self.text.push(' '),
            "textsuperscript" => self.read_superscript(),
            "\\" | "newline" | "linebreak" => break_line(&mut self.text),
            "%" | "_" | "#" | "&" | "$" | "{" | "}" => self.text += name,
            "dots" | "ldots" | "cdots" | "vdots" => self.text.push('…'),
            "frac" | "tfrac" | "dfrac" | "nicefrac" | "sfrac" => {
                // The sign keeps `1\frac{1}{2}` from reading as 11/2.
                let sign = if self.text.trim().is_empty() { "" } else { " + " };
                let numerator = self.take_argument();
                let denominator = self.take_argument();
                self.text += &format!("{sign}{numerator}/{denominator}");
            }
            "SI" | "qty" => {
                let number = self.take_argument();
                let unit = self.take_argument().replace(' ', "");
                self.text += &format!("{number} {unit}");
            }
            "footnote" | "tablefootnote" | "tnote" | "cite" | "citep" => {
                self.rest = argument(rest).1;
                self.text.push('†');
            }
            "footnotemark" => {
                self.rest = after_options(rest);
                self.text.push('†');
            }
            "begin" => {
                let has_columns = self.take_argument().starts_with("tabular");
                self.rest =
                    if has_columns { argument(self.rest).1 } else { after_options(self.rest) };
            }
            _ => self.read_listed_command(name),
        }
    }

    fn read_listed_command(&mut self, name: &str) {
        let dropped_arguments =
            DROPPED.iter().position(|names| names.split(' ').any(|listed| listed == name));
        if let Some(arguments) = dropped_arguments {
            if arguments == 0 {
                self.rest = after_options(self.rest);
            }
            for _ in 0..arguments {
                self.rest = after_options(argument(self.rest).1);
            }
        } else if let Some((_, sign)) = SIGNS.iter().find(|(listed, _)| *listed == name) {
            self.text.push_str(sign);
            self.rest = self.rest.trim_start();
        } else {
            self.text.push('\\');
            self.text.push_str(name);
        }
    }
}
