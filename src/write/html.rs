//! Building HTML. All text goes in through these methods, which escape it.

use crate::error::{Result, printable};
use crate::plot::Panel;
use crate::view::Table;

pub(crate) struct Page(String);

fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

impl Page {
    /// The policy forbids scripts and the network, should anything ever slip through.
    pub fn new(title: &str) -> Self {
        Self(format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta \
             name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<meta \
             http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src \
             'unsafe-inline'\">\n<title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n",
            escaped(title),
            include_str!("style.css")
        ))
    }

    /// `tag` may have attributes after its name.
    pub fn element(&mut self, tag: &'static str, text: &str) {
        self.0 += &format!("<{tag}>{}</{}>\n", escaped(text), tag.split(' ').next().unwrap_or(tag));
    }

    pub fn verdict(&mut self, sentences: &[String]) {
        self.0 += "<div class=\"verdict\">\n";
        sentences.iter().for_each(|sentence| self.element("p", sentence));
        self.0 += "</div>\n";
    }

    pub fn table(&mut self, table: &Table) {
        self.0 += "<div class=\"table\"><table>\n";
        for (index, row) in table.rows.iter().enumerate() {
            let tag = if index == 0 && table.has_heading { "th" } else { "td" };
            let cell = |(column, text): (usize, &String)| {
                format!(
                    "<{tag}{}>{}</{tag}>",
                    if column < table.labels { " class=\"word\"" } else { "" },
                    escaped(text)
                )
            };
            self.0 +=
                &format!("<tr>{}</tr>\n", row.iter().enumerate().map(cell).collect::<String>());
        }
        self.0 += "</table></div>\n";
    }

    pub fn charts(&mut self, panels: impl IntoIterator<Item = Panel>) -> Result<()> {
        self.0 += "<div class=\"charts\">\n";
        for panel in panels {
            self.0 += &format!(
                "<figure role=\"img\" aria-label=\"{}\">{}</figure>\n",
                escaped(&panel.title),
                panel.svg()?.replacen(" xmlns=\"http://www.w3.org/2000/svg\"", "", 1)
            );
        }
        self.0 += "</div>\n";
        Ok(())
    }

    pub fn finish(self) -> String {
        self.0 + "</body>\n</html>\n"
    }
}
