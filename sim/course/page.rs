//! Lays a Markdown page out for the terminal.

use anstyle::{AnsiColor, Style};
use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};
use unicode_width::UnicodeWidthStr;

const BOLD: Style = Style::new().bold();
const CODE: Style = AnsiColor::Cyan.on_default();
const COLUMN_GAP: usize = 2;
const NARROWEST_COLUMN: usize = 8;

/// Text that may hold escape sequences, and the columns that it takes.
#[derive(Clone, Default)]
struct Run {
    text: String,
    width: usize,
}

type Words = Vec<Run>;

#[derive(Default)]
struct Page {
    width: usize,
    colour: bool,
    out: String,
    /// The paragraph, heading, item or cell being read.
    words: Words,
    /// Whether the next text continues the last word.
    joined: bool,
    style: Style,
    in_code: bool,
    /// For each open list, its next number.
    lists: Vec<Option<u64>>,
    bullet: String,
    rows: Vec<Vec<Words>>,
}

/// Wraps prose and tables to `width`. Code is never wrapped, so that it can be copied.
pub fn render(markdown: &str, width: usize, colour: bool) -> String {
    let mut page = Page { width, colour, ..Page::default() };
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
        match event {
            Event::Start(tag) => page.open(tag),
            Event::End(tag) => page.close(tag),
            Event::Text(text) if page.in_code => page.code_lines(&text),
            Event::Text(text) => page.prose(&text),
            Event::Code(code) if colour => page.append(&code, CODE),
            Event::Code(code) => page.append(&format!("`{code}`"), CODE),
            Event::SoftBreak | Event::HardBreak => page.joined = false,
            _ => {}
        }
    }
    page.out.trim_end().to_owned() + "\n"
}

impl Page {
    fn open(&mut self, tag: Tag) {
        match tag {
            Tag::Heading { .. } | Tag::Strong | Tag::TableHead => self.style = BOLD,
            Tag::Emphasis => self.style = Style::new().italic(),
            Tag::CodeBlock(_) => self.in_code = true,
            Tag::List(first) => {
                self.write_words();
                self.lists.push(first);
            }
            Tag::Item => {
                self.bullet = match self.lists.last_mut() {
                    Some(Some(next)) => format!("{}.", std::mem::replace(next, *next + 1)),
                    _ => "-".into(),
                };
            }
            Tag::Table(_) => self.rows = vec![Vec::new()],
            Tag::TableRow => self.rows.push(Vec::new()),
            _ => {}
        }
    }

    fn close(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Strong | TagEnd::Emphasis | TagEnd::TableHead => self.style = Style::new(),
            TagEnd::Heading(level) => {
                let length = wrap(&self.words, self.width).iter().map(|line| line.width).max();
                let rule = if level == HeadingLevel::H1 { "=" } else { "-" };
                self.style = Style::new();
                self.write_words();
                self.out += &(rule.repeat(length.unwrap_or(0)) + "\n\n");
            }
            TagEnd::Paragraph => {
                self.write_words();
                self.end_block();
            }
            TagEnd::Item => self.write_words(),
            TagEnd::CodeBlock => {
                self.in_code = false;
                self.end_block();
            }
            TagEnd::List(_) => {
                self.lists.pop();
                self.end_block();
            }
            TagEnd::TableCell => {
                let cell = self.take_words();
                self.rows.last_mut().into_iter().for_each(|row| row.push(cell.clone()));
            }
            TagEnd::Table => self.write_table(),
            _ => {}
        }
    }

    fn prose(&mut self, text: &str) {
        for (index, word) in text.split(' ').enumerate() {
            self.joined &= index == 0;
            if !word.is_empty() {
                self.append(word, self.style);
            }
        }
    }

    fn append(&mut self, text: &str, style: Style) {
        if !std::mem::replace(&mut self.joined, true) {
            self.words.push(Run::default());
        }
        let painted = self.paint(text, style);
        if let Some(word) = self.words.last_mut() {
            word.text += &painted;
            word.width += text.width();
        }
    }

    fn paint(&self, text: &str, style: Style) -> String {
        if self.colour { format!("{style}{text}{style:#}") } else { text.to_owned() }
    }

    fn take_words(&mut self) -> Words {
        self.joined = false;
        std::mem::take(&mut self.words)
    }

    fn write_words(&mut self) {
        let indent = 4 * self.lists.len();
        for line in wrap(&self.take_words(), self.width.saturating_sub(indent)) {
            let bullet = std::mem::take(&mut self.bullet);
            let margin = if bullet.is_empty() { bullet } else { bullet + " " };
            self.out += &format!("{margin:>indent$}{}\n", line.text);
        }
    }

    fn code_lines(&mut self, code: &str) {
        for line in code.lines() {
            let typed = line.starts_with("$ ") || line.starts_with("(mipskit) ");
            let line = self.paint(line, if typed { CODE.bold() } else { Style::new() });
            self.out += format!("  {line}").trim_end();
            self.out.push('\n');
        }
    }

    fn end_block(&mut self) {
        if !self.out.ends_with("\n\n") {
            self.out.push('\n');
        }
    }

    fn write_table(&mut self) {
        let rows = std::mem::take(&mut self.rows);
        let widths = column_widths(&rows, self.width);
        let wrapped = |row: &Vec<Words>| -> Vec<_> {
            row.iter().zip(&widths).map(|(cell, &it)| wrap(cell, it)).collect()
        };
        let rows: Vec<_> = rows.iter().map(wrapped).collect();
        // Where a first cell wraps, nothing else would show where the next row starts.
        let needs_gaps = rows.iter().any(|cells| cells.first().is_some_and(|cell| cell.len() > 1));
        for (index, cells) in rows.iter().enumerate() {
            if needs_gaps && index > 1 {
                self.out.push('\n');
            }
            for line in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
                let parts = cells.iter().map(|cell| cell.get(line).cloned().unwrap_or_default());
                self.table_line(parts, &widths);
            }
            if index == 0 {
                let rules = widths.iter().map(|&width| Run { text: "-".repeat(width), width });
                self.table_line(rules, &widths);
            }
        }
        self.end_block();
    }

    fn table_line(&mut self, parts: impl Iterator<Item = Run>, widths: &[usize]) {
        let padded = parts.zip(widths).map(|(part, width)| {
            part.text + &" ".repeat(width.saturating_sub(part.width) + COLUMN_GAP)
        });
        self.out += padded.collect::<String>().trim_end();
        self.out.push('\n');
    }
}

/// Narrows the widest column until the table fits, but never below its longest word.
fn column_widths(rows: &[Vec<Words>], page_width: usize) -> Vec<usize> {
    let widths_when_wrapped_to = |limit| {
        let widest = |column: usize| {
            let cells = rows.iter().filter_map(|row| row.get(column));
            cells.flat_map(|cell| wrap(cell, limit)).map(|line| line.width).max().unwrap_or(0)
        };
        (0..rows.first().map_or(0, Vec::len)).map(widest).collect::<Vec<_>>()
    };
    let fits = |widths: &Vec<usize>| {
        widths.iter().map(|width| width + COLUMN_GAP).sum::<usize>() <= page_width + COLUMN_GAP
    };
    let mut choices = (NARROWEST_COLUMN..=page_width).rev().map(widths_when_wrapped_to);
    choices.find(fits).unwrap_or_else(|| widths_when_wrapped_to(NARROWEST_COLUMN))
}

fn wrap(words: &[Run], width: usize) -> Vec<Run> {
    let mut lines: Vec<Run> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.width + 1 + word.width <= width => {
                line.text += &format!(" {}", word.text);
                line.width += 1 + word.width;
            }
            _ => lines.push(word.clone()),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::render;

    #[test]
    fn prose_and_lists_wrap_but_code_does_not() {
        let page = "# Hi\n\nCall `new`, then **free**\nit.\n\n1. one two three four\n2. five\n\n\
                    ```\nsw $t0, NEXT($a0) # link\n```\n";
        let expected = "Hi\n==\n\nCall `new`, then\nfree it.\n\n 1. one two three\n    four\n \
                        2. five\n\n  sw $t0, NEXT($a0) # link\n";
        assert_eq!(render(page, 18, false), expected);
    }

    #[test]
    fn a_table_wraps_its_widest_column() {
        let page = "| key | does |\n|---|---|\n| s | steps one source line |\n";
        assert_eq!(
            render(page, 16, false),
            "key  does\n---  -----------\ns    steps one\n     source line\n"
        );
    }

    #[test]
    fn rows_are_set_apart_when_a_first_cell_wraps() {
        let page = "| to | run |\n|---|---|\n| see your whole score | a |\n| step | b |\n";
        assert!(render(page, 16, false).contains("score\n\nstep"));
    }

    #[test]
    fn colour_takes_no_columns() {
        let coloured = render("**one** `two` three", 13, true);
        assert!(coloured.contains('\x1b'));
        assert_eq!(anstream::adapter::strip_str(&coloured).to_string(), "one two three\n");
    }
}
