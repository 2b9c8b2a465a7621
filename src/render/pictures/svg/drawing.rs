//! A piece of SVG that knows its size.

use std::fmt::Display;

use unicode_width::UnicodeWidthChar;

use crate::render::pictures::markup::escape;
use crate::render::text::style::printable;

pub(super) const INK: &str = "#1c2430";
pub(super) const GREY: &str = "#66707e";
pub(super) const BLUE: &str = "#1f5fbf";
pub(super) const RED: &str = "#c23b22";
pub(super) const YELLOW: &str = "#ffe9a3";

/// These three have the same widths, and nearly every computer has one.
const FAMILY: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";

#[derive(Clone, Copy)]
pub(super) struct Font {
    pub(super) size: i32,
    pub(super) colour: &'static str,
    pub(super) is_italic: bool,
}

impl Font {
    pub(super) const PLAIN: Self = Self { size: 14, colour: INK, is_italic: false };
    pub(super) const WORD: Self = Self { colour: BLUE, is_italic: true, ..Self::PLAIN };
    pub(super) const TITLE: Self = Self { size: 17, ..Self::PLAIN };
    pub(super) const REMARK: Self = Self { size: 12, colour: GREY, is_italic: false };
    pub(super) const SMALL: Self = Self { size: 11, ..Self::REMARK };

    pub(super) fn line_height(self) -> i32 {
        self.size + 4
    }

    pub(super) fn height(self, text: &str) -> i32 {
        text.split('\n').count() as i32 * self.line_height()
    }

    /// An estimate, since the font is the reader's.
    pub(super) fn width(self, text: &str) -> i32 {
        let hundredths = |line: &str| printable(line).chars().map(advance).sum::<i32>();
        (text.split('\n').map(hundredths).max().unwrap_or(0) * self.size + 99) / 100
    }
}

/// In hundredths of the font's size.
fn advance(c: char) -> i32 {
    match c {
        'i' | 'j' | 'l' | '\'' | '|' => 23,
        ' ' | 'f' | 't' | 'I' | '.' | ',' | ':' | ';' | '!' | '/' | '\\' | '[' | ']' => 28,
        'r' | '-' | '(' | ')' | '{' | '}' | '`' => 34,
        'c' | 'k' | 's' | 'v' | 'x' | 'y' | 'z' | 'J' | '"' | '*' | '^' => 50,
        'm' | 'M' | '%' => 86,
        'W' | '@' | '…' | '—' | '\u{2190}'..='\u{2bff}' => 100,
        'w' | '&' => 72,
        c if c.is_ascii_uppercase() => 71,
        c if c.is_ascii() => 57,
        c => match c.width() {
            Some(0) => 0,
            Some(2) => 100,
            _ if c.is_uppercase() => 76,
            _ => 62,
        },
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// Everything in it lies between the origin and its width and height.
#[derive(Clone, Default)]
pub(crate) struct Drawing {
    pub(crate) width: i32,
    pub(crate) height: i32,
    body: String,
}

impl Drawing {
    pub(super) fn new(width: i32, height: i32) -> Self {
        Self { width, height, body: String::new() }
    }

    pub(super) fn of_text(text: &str, font: Font) -> Self {
        let mut drawing = Self::new(font.width(text), font.height(text));
        drawing.text((0, 0), Anchor::Start, text, font);
        drawing
    }

    /// Adds SVG, which must hold none of the user's text unescaped.
    pub(super) fn add(&mut self, element: impl Display) {
        self.body += &format!("{element}\n");
    }

    pub(super) fn text(&mut self, (x, top): (i32, i32), anchor: Anchor, text: &str, font: Font) {
        let mut style = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => " text-anchor=\"middle\"".to_owned(),
            Anchor::End => " text-anchor=\"end\"".to_owned(),
        };
        if font.size != Font::PLAIN.size {
            style += &format!(" font-size=\"{}\"", font.size);
        }
        if font.colour != INK {
            style += &format!(" fill=\"{}\"", font.colour);
        }
        if font.is_italic {
            style += " font-style=\"italic\"";
        }
        for (number, line) in text.split('\n').enumerate() {
            let y = top + font.size + number as i32 * font.line_height();
            let spaces =
                if line.starts_with(' ') || line.contains("  ") { " xml:space=\"preserve\"" } else { "" };
            self.add(format_args!("<text x=\"{x}\" y=\"{y}\"{style}{spaces}>{}</text>", escape(line)));
        }
    }

    pub(super) fn stroke(&mut self, path: &str, colour: &str, attributes: &str) {
        if !path.is_empty() {
            self.add(format_args!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\"{attributes}/>"));
        }
    }

    pub(super) fn rectangle(&mut self, (x, y): (i32, i32), (width, height): (i32, i32), colour: &str) {
        self.add(format_args!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"3\" fill=\"{colour}\"/>"
        ));
    }

    /// Grows to hold the part.
    pub(super) fn place(&mut self, part: &Self, (x, y): (i32, i32)) {
        (self.width, self.height) = (self.width.max(x + part.width), self.height.max(y + part.height));
        match (x, y) {
            (0, 0) => self.body += &part.body,
            _ => self.add(format_args!("<g transform=\"translate({x} {y})\">\n{}</g>", part.body)),
        }
    }

    pub(super) fn column(parts: impl IntoIterator<Item = Self>, gap: i32) -> Self {
        let mut whole = Self::default();
        for part in parts.into_iter().filter(|part| part.height > 0) {
            whole.place(&part, (0, if whole.height == 0 { 0 } else { whole.height + gap }));
        }
        whole
    }

    pub(super) fn row(parts: impl IntoIterator<Item = Self>, gap: i32) -> Self {
        let mut whole = Self::default();
        for part in parts.into_iter().filter(|part| part.width > 0) {
            whole.place(&part, (if whole.width == 0 { 0 } else { whole.width + gap }, 0));
        }
        whole
    }

    pub(super) fn padded(&self, margin: i32) -> Self {
        let mut whole = Self::new(self.width + 2 * margin, self.height + 2 * margin);
        whole.place(self, (margin, margin));
        whole
    }

    /// An element for a page, whose style sheet gives the font.
    pub(crate) fn inline(&self) -> String {
        let Self { width, height, body } = self;
        format!("<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n{body}</svg>")
    }

    pub(super) fn standalone(&self) -> String {
        let Self { width, height, body } = self;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"{FAMILY}\" font-size=\"{}\" fill=\"{INK}\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n",
            Font::PLAIN.size
        )
    }
}
