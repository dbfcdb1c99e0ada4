//! A document as one page that needs no network and no script. All text in it is escaped.

use crate::error::Result;
use crate::plot::{Panel, Point, panel_svg};
use crate::view::{Document, Passage, Style, Table};
use crate::words::printable;

/// The size of a chart in a page of its own, at which its text stays readable on a phone.
const CHART_SIZE: Point = (480.0, 350.0);

pub(crate) fn html(document: &Document) -> Result<String> {
    let mut page = HtmlBuilder::new(&document.title);
    page.element("h1", &document.title);
    Ok(page.0 + &passages(document, CHART_SIZE)? + "</body>\n</html>\n")
}

/// The passages alone, to go into a page. `chart_size` is that of a panel of the usual height.
pub(crate) fn passages(document: &Document, chart_size: Point) -> Result<String> {
    let mut page = HtmlBuilder(String::new());
    for block in &document.blocks {
        match block {
            Passage::Text(Style::Lines, text) => {
                text.lines().for_each(|line| page.element("p", line))
            }
            Passage::Text(style, text) => page.element(tag(*style), text),
            Passage::Verdict(sentences) => page.verdict(sentences),
            Passage::Table(table) => page.table(table),
            Passage::Charts(panels) => page.charts(panels, chart_size)?,
        }
    }
    Ok(page.0)
}

fn tag(style: Style) -> &'static str {
    match style {
        Style::Group => "h1 class=\"group\"",
        Style::Heading => "h2",
        Style::Paragraph | Style::Lines => "p",
        Style::Warning => "p class=\"warning\"",
        Style::Command => "pre",
    }
}

pub(crate) struct HtmlBuilder(String);

fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

impl HtmlBuilder {
    /// The policy forbids scripts and the network, should anything ever slip through.
    fn new(title: &str) -> Self {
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
    fn element(&mut self, tag: &'static str, text: &str) {
        self.0 += &format!("<{tag}>{}</{}>\n", escaped(text), tag.split(' ').next().unwrap_or(tag));
    }

    fn verdict(&mut self, sentences: &[String]) {
        self.0 += "<div class=\"verdict\">\n";
        sentences.iter().for_each(|sentence| self.element("p", sentence));
        self.0 += "</div>\n";
    }

    fn table(&mut self, table: &Table) {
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
        table.footer.iter().for_each(|footer| self.element("p", footer));
    }

    fn charts(&mut self, panels: &[Panel], (width, height): Point) -> Result<()> {
        self.0 += "<div class=\"charts\">\n";
        for panel in panels {
            let (svg, [left, right]) = panel_svg(panel, (width, height * panel.height))?;
            self.0 += &format!(
                "<figure role=\"img\" aria-label=\"{}\" data-left=\"{left:.4}\" data-right=\"{right:.4}\">{}</figure>\n",
                escaped(&panel.title),
                svg.replacen(" xmlns=\"http://www.w3.org/2000/svg\"", "", 1)
            );
        }
        self.0 += "</div>\n";
        Ok(())
    }
}
