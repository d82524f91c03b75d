//! A view as plain data: sentences, charts, tables and controls.

use super::action::Action;
use super::chart::Chart;
use super::figures::clipped_name;
use super::lengths::MEDIUM_NAME;
use super::table::{DataTable, TableHead};
use gasdim_model::Field;
use serde::{Deserialize, Serialize};

/// One view's content. Text in it is never markup.
#[derive(Default)]
pub struct Document {
    pub parts: Vec<DocumentPart>,
}

pub struct DocumentPart {
    pub content: PartContent,
    /// Whether it belongs in a forum post.
    pub is_key: bool,
}

pub enum PartContent {
    Element(Element),
    Table(DataTable),
}

/// A part of a document as plain data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Element {
    Heading(String),
    /// On the page, a button that shows or hides so many of the next parts.
    Fold {
        label: String,
        parts: usize,
        is_heading: bool,
    },
    Text(Tone, String),
    /// Text, and an address or the name of a page of the manual. Only ever one of gasdim's own choosing.
    Link(String, String),
    Chart(Chart),
    Table(TableHead),
    Controls(Vec<Control>),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Tone {
    Plain,
    /// Says how to use the page, so other media leave it out.
    Guide,
    Good,
    /// Worth knowing, but no cause for alarm.
    Caution,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Control {
    /// Options are a value and its label.
    Choice {
        label: String,
        field: Field,
        options: Vec<(String, String)>,
        value: String,
    },
    Input {
        label: String,
        field: Field,
        placeholder: String,
        suggestions: Vec<String>,
    },
    Button {
        label: String,
        action: Action,
    },
    Switch {
        label: String,
        on: bool,
        action: Action,
    },
    /// Boxes for the two ends of a range, and a button that gives it to this constant or capacity.
    Range {
        name: String,
        ends: [String; 2],
        has_slider: bool,
    },
    /// How far the search has got, and a button to go on with it.
    Search,
    ResultDownload,
    TrafficInput,
    /// The boxes in which rules and definitions are typed.
    Formulas,
}

impl Document {
    pub fn add(&mut self, element: Element) -> &mut Self {
        self.parts.push(DocumentPart { content: PartContent::Element(element), is_key: false });
        self
    }

    pub fn heading(&mut self, text: &str) -> &mut Self {
        self.add(Element::Heading(text.to_owned()))
    }

    pub fn text(&mut self, text: impl Into<String>) -> &mut Self {
        self.say(Tone::Plain, text)
    }

    pub fn say(&mut self, tone: Tone, text: impl Into<String>) -> &mut Self {
        self.add(Element::Text(tone, text.into()))
    }

    /// Bars that are all alike become a sentence, and a plot of one dot is left out.
    pub fn chart(&mut self, chart: Chart) -> &mut Self {
        if chart.is_one_dot() {
            return self;
        }
        match chart.as_sentence() {
            Some(sentence) => self.say(Tone::Guide, sentence),
            None => self.add(Element::Chart(chart)),
        }
    }

    /// A part under its own heading, which the page keeps closed until it is asked for.
    pub fn section<T>(&mut self, label: &str, write: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.parts.len();
        let result = write(self);
        let fold = Element::Fold {
            label: label.into(),
            parts: self.parts.len() - start,
            is_heading: true,
        };
        if self.parts.len() > start {
            self.parts
                .insert(start, DocumentPart { content: PartContent::Element(fold), is_key: true });
        }
        result
    }

    /// The same, but open and under a plain heading unless it `is_folded`.
    pub fn section_if(&mut self, is_folded: bool, label: &str, write: impl FnOnce(&mut Self)) {
        if is_folded { self.section(label, write) } else { write(self.heading(label).key()) }
    }

    /// The table behind a chart or a sentence, which the page keeps a click away.
    pub fn numbers(&mut self, table: DataTable) -> &mut Self {
        self.numbers_as(&format!("Table: {}", table.title), table)
    }

    /// The same under another label.
    pub fn numbers_as(&mut self, label: &str, table: DataTable) -> &mut Self {
        self.add(Element::Fold { label: label.into(), parts: 1, is_heading: false }).table(table)
    }

    pub fn controls(&mut self, controls: Vec<Control>) -> &mut Self {
        self.add(Element::Controls(controls))
    }

    pub fn table(&mut self, table: DataTable) -> &mut Self {
        self.parts.push(DocumentPart { content: PartContent::Table(table), is_key: false });
        self
    }

    /// Marks the last part as one for the forum post.
    pub fn key(&mut self) -> &mut Self {
        if let Some(part) = self.parts.last_mut() {
            part.is_key = true;
        }
        self
    }

    /// The document as plain data, with only the first rows of each table.
    pub fn elements(&self) -> Vec<Element> {
        let element = |part: &DocumentPart| match &part.content {
            PartContent::Element(element) => element.clone(),
            PartContent::Table(table) => Element::Table(table.head()),
        };
        self.parts.iter().map(element).collect()
    }

    pub fn find_table(&self, title: &str) -> Option<&DataTable> {
        self.parts.iter().find_map(|part| match &part.content {
            PartContent::Table(table) if table.title == title => Some(table),
            _ => None,
        })
    }
}

/// What a terminal or a post can show.
pub enum Passage {
    Heading(String),
    Text(String),
    Table(DataTable),
}

/// Leaves out charts, controls and guidance, and any heading that has nothing else under it.
pub(crate) fn passages(parts: impl Iterator<Item = DocumentPart>) -> Vec<Passage> {
    let mut passages = Vec::new();
    let mut pending_heading = None;
    for part in parts {
        let passage = match part.content {
            PartContent::Element(
                Element::Heading(text) | Element::Fold { label: text, is_heading: true, .. },
            ) => {
                pending_heading = Some(Passage::Heading(text));
                continue;
            }
            PartContent::Element(Element::Text(tone, text)) if tone != Tone::Guide => {
                Passage::Text(text)
            }
            PartContent::Table(table) => Passage::Table(table),
            PartContent::Element(_) => continue,
        };
        if let Some(heading) = pending_heading.take() {
            passages.push(heading);
        }
        passages.push(passage);
    }
    passages
}

impl Control {
    /// A choice among names that are their own values.
    pub fn pick(label: &str, field: Field, names: &[String], chosen: usize) -> Self {
        let options =
            names.iter().map(|name| (name.clone(), clipped_name(name, MEDIUM_NAME))).collect();
        Self::Choice { label: label.into(), field, options, value: names[chosen].clone() }
    }

    pub fn input(label: &str, field: Field, placeholder: impl Into<String>) -> Self {
        Self::Input {
            label: label.into(),
            field,
            placeholder: placeholder.into(),
            suggestions: Vec::new(),
        }
    }

    pub fn button(label: &str, action: Action) -> Self {
        Self::Button { label: label.into(), action }
    }
}
