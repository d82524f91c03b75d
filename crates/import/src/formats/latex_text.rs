//! LaTeX markup as plain text.

use super::document::{break_line, raised, tidy};

/// Commands that draw rules or set a style, by how many of their arguments go with them.
const DROPPED: [&str; 4] = [
    "hline toprule midrule bottomrule addlinespace endhead endfirsthead endfoot endlastfoot textbf textit texttt \
     textsc textrm textsf textnormal text emph underline mathbf mathrm mathit mathsf mathtt mathcal bf bfseries it \
     itshape tt ttfamily sc em num tablenum si unit tiny scriptsize footnotesize small normalsize large centering \
     raggedright raggedleft arraybackslash makecell thead shortstack operatorname boldsymbol bm mbox code url \
     caption section subsection item noindent xspace hfill strut left right phantomsection ensuremath displaystyle",
    "cline cmidrule hhline rowcolor cellcolor textcolor color label hspace vspace noalign phantom hphantom parbox \
     rotatebox href end arrayrulecolor Xhline documentclass usepackage",
    "multirow multicolumn rule resizebox setlength renewcommand",
    "specialrule",
];
const SIGNS: [(&str, &str); 23] = [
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
    ("dagger", "†"),
    ("ddagger", "‡"),
    ("textendash", "–"),
    ("textemdash", "—"),
    ("textunderscore", "_"),
];
/// Arguments nest no deeper in any real cell.
const DEEPEST: usize = 20;

/// The name of the command that opens `text`, which follows a backslash, and the rest.
pub fn command(text: &str) -> (&str, &str) {
    let letters = text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len());
    text.split_at(letters.max(text.chars().next().map_or(0, char::len_utf8)))
}

/// Passes over any `[option]`, and a `(trim)` that comes before an argument.
fn after_options(mut text: &str) -> &str {
    while let Some(end) = text
        .strip_prefix(['[', '('])
        .and_then(|rest| rest.bytes().take(60).position(|byte| byte == b']' || byte == b')'))
    {
        if text.starts_with('(') && !text[end + 2..].starts_with('{') {
            break;
        }
        text = &text[end + 2..];
    }
    text
}

/// The next `{argument}`, after any options, and the text that follows it.
pub fn argument(text: &str) -> (&str, &str) {
    let text = after_options(text.trim_start()).trim_start();
    if !text.starts_with('{') {
        let length = text.strip_prefix('\\').map(|rest| 1 + command(rest).0.len());
        return text.split_at(length.unwrap_or(text.chars().next().map_or(0, char::len_utf8)));
    }
    let mut depth = 0usize;
    let end = text.find(|c| {
        depth = depth + usize::from(c == '{') - usize::from(c == '}');
        depth == 0
    });
    end.map_or((&text[1..], ""), |end| (&text[1..end], &text[end + 1..]))
}

/// An unknown command stays, so that a number with one is refused.
pub fn plain(source: &str) -> String {
    let mut text = String::new();
    write(source, 0, &mut text);
    tidy(&text)
}

fn write(mut rest: &str, depth: usize, text: &mut String) {
    let take = |rest: &mut &str| {
        let (mut own, (source, after)) = (String::new(), argument(rest));
        if depth < DEEPEST {
            write(source, depth + 1, &mut own)
        } else {
            own += source
        }
        *rest = after;
        own
    };
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        let name;
        (name, rest) = if c == '\\' { command(rest) } else { ("", rest) };
        match (c, name) {
            ('{' | '}' | '$', _) | (_, "(" | ")" | "!" | "-") => {}
            ('~', _) | (_, "," | ";" | ":" | " " | "quad" | "qquad") => text.push(' '),
            ('^', _) | (_, "textsuperscript") => *text += &raised(&take(&mut rest)),
            (_, "\\" | "newline" | "linebreak") => break_line(text),
            (_, "%" | "_" | "#" | "&" | "$" | "{" | "}") => *text += name,
            (_, "dots" | "ldots" | "cdots" | "vdots") => text.push('…'),
            (_, "frac" | "tfrac" | "dfrac" | "nicefrac" | "sfrac") => {
                // The sign keeps `1\frac{1}{2}` from reading as 11/2.
                let sign = if text.trim().is_empty() { "" } else { " + " };
                *text += &format!("{sign}{}/{}", take(&mut rest), take(&mut rest));
            }
            (_, "SI" | "qty") => {
                *text += &format!("{} {}", take(&mut rest), take(&mut rest).replace(' ', ""))
            }
            (_, "footnote" | "tablefootnote" | "tnote" | "cite" | "citep") => {
                take(&mut rest);
                text.push('†');
            }
            (_, "footnotemark") => (rest, *text) = (after_options(rest), format!("{text}†")),
            (_, "begin") => {
                let has_columns = take(&mut rest).starts_with("tabular");
                rest = if has_columns { argument(rest).1 } else { after_options(rest) };
            }
            ('\\', _) => {
                match DROPPED.iter().position(|names| names.split(' ').any(|own| own == name)) {
                    Some(0) => rest = after_options(rest),
                    Some(arguments) => {
                        (0..arguments).for_each(|_| rest = after_options(argument(rest).1))
                    }
                    None => match SIGNS.iter().find(|(own, _)| *own == name) {
                        Some((_, sign)) => (rest, _) = (rest.trim_start(), text.push_str(sign)),
                        None => *text += &format!("\\{name}"),
                    },
                }
            }
            _ => text.push(c),
        }
    }
}
