//! The tables of a Markdown document.

use super::document::{Cells, Document, Lines, break_line, raised, tidy};
use super::html;
use super::printed::between_pipes;
use gasdim_table::Problem;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

/// `None` when the text has no Markdown table.
pub fn read(text: &str) -> Result<Option<Document>, Problem> {
    let is_rule = |line: &str| {
        line.contains('|') && line.contains('-') && line.chars().all(|c| "|-: \t>".contains(c))
    };
    if !text.lines().any(is_rule) {
        return Ok(None);
    }
    let (lines, source): (_, Vec<&str>) = (Lines::of(text), text.lines().collect());
    let (mut found, mut heading) = (Vec::new(), String::new());
    for (event, range) in Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter() {
        let (first, last) = (lines.at(range.start), lines.at(range.end.saturating_sub(1)));
        match event {
            Event::Start(Tag::Heading { .. }) => {
                heading = inline(text[range].lines().next().unwrap_or("").trim_matches(['#', ' ']))
            }
            Event::Start(Tag::Table(_)) => {
                let mut table = Cells { name: heading.clone(), ..Cells::default() };
                // The parser drops the cells beyond the header's, so each row is cut here.
                for number in (first..=last).filter(|&number| number != first + 1) {
                    table
                        .sheet
                        .row(number, cells(source.get(number as usize - 1).unwrap_or(&"")))?;
                }
                table.is_headed = table.sheet.rows.first().is_some_and(|row| row.line == first);
                found.push(((first, last), table));
            }
            _ => {}
        }
    }
    if found.is_empty() {
        return Ok(None);
    }
    let in_a_table =
        |line: u32| found.iter().any(|((first, last), _)| (*first..=*last).contains(&line));
    let others: Vec<_> =
        html::tables(text)?.0.into_iter().filter(|((first, _), _)| !in_a_table(*first)).collect();
    found.extend(others);
    gasdim_model::sort_by(&mut found, |a, b| a.0.cmp(&b.0));
    let (spans, tables): (Vec<_>, _) = found.into_iter().unzip();
    let mut document = Document { tables, ..Document::default() };
    document.add_prose(text, &spans, cells)?;
    Ok(Some(document))
}

pub fn cells(line: &str) -> Vec<String> {
    between_pipes(line.trim_start_matches(['>', ' ', '\t'])).into_iter().map(inline).collect()
}

/// A cell's text without its markup.
fn inline(cell: &str) -> String {
    let cell = cell.trim();
    let cell = cell
        .strip_prefix('$')
        .and_then(|rest| rest.strip_suffix('$'))
        .map_or(cell.into(), super::latex_text::plain);
    if !cell.contains(['*', '_', '`', '<', '[', '&', '\\']) {
        return cell;
    }
    // The first word keeps the parser from taking `- 5` for a list or `# calls` for a heading.
    let source = format!("x {cell}");
    let (mut text, mut raised_from) = (String::new(), 0);
    for (event, range) in Parser::new(&source).into_offset_iter() {
        // `2*3*4` is a product, and must not become 234.
        let is_inner = || {
            source[..range.start].ends_with(char::is_alphanumeric)
                || source[range.end..].starts_with(|c: char| c.is_ascii_digit())
        };
        match event {
            Event::Text(own) => text += &own,
            Event::Code(own) => text += &own.replace("\\|", "|"),
            Event::Start(Tag::Emphasis | Tag::Strong)
            | Event::End(TagEnd::Emphasis | TagEnd::Strong)
                if is_inner() =>
            {
                text.push('*')
            }
            Event::Start(Tag::Link { .. })
                if source[..range.start].ends_with(|c: char| c.is_ascii_digit()) =>
            {
                text.push('[')
            }
            Event::End(TagEnd::Link)
                if source[..range.start].ends_with(|c: char| c.is_ascii_digit()) =>
            {
                text.push(']')
            }
            Event::InlineHtml(tag) => {
                match &*tag.trim_matches(['<', '>']).trim_end_matches(['/', ' ']).to_lowercase() {
                    "br" | "/br" => break_line(&mut text),
                    "sup" => raised_from = text.len(),
                    "/sup" if raised_from > 0 => {
                        let own = text.split_off(std::mem::take(&mut raised_from));
                        text += &raised(&own);
                    }
                    name if html::is_styling(name) => {}
                    _ => text += &tag,
                }
            }
            _ => {}
        }
    }
    tidy(text.strip_prefix('x').unwrap_or(&text))
}
