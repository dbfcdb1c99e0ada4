//! Units that a sheet shows only through its number formats, as `0" min"` does. `calamine` does not tell those.

use std::collections::HashMap;
use std::fs::File;
use std::io::BufReader;

use quick_xml::events::Event;
use zip::ZipArchive;

use crate::time::Unit;

type Attributes = HashMap<String, String>;

/// The unit of each cell that has one, by its name such as `B2`. A part that cannot be read gives none.
pub(super) fn cell_units(file: File, sheet: &str) -> Option<HashMap<String, Unit>> {
    let mut archive = ZipArchive::new(file).ok()?;
    let (mut formats, mut styles, mut are_of_cells) = (HashMap::new(), Vec::new(), false);
    visit(&mut archive, "xl/styles.xml", |element, own| {
        match element {
            "numFmt" => {
                _ = formats.insert(own.get("numFmtId")?.clone(), unit_in(own.get("formatCode")?)?)
            }
            "cellXfs" | "cellStyleXfs" => are_of_cells = element == "cellXfs",
            "xf" if are_of_cells => {
                styles.push(own.get("numFmtId").and_then(|id| formats.get(id)).copied())
            }
            _ => {}
        }
        None::<()>
    });
    styles.iter().find(|unit| unit.is_some())?;
    let id = visit(&mut archive, "xl/workbook.xml", |element, own| {
        own.get("id")
            .filter(|_| element == "sheet" && own.get("name").is_some_and(|name| name == sheet))
            .cloned()
    })?;
    let target = visit(&mut archive, "xl/_rels/workbook.xml.rels", |_, own| {
        own.get("Target").filter(|_| own.get("Id") == Some(&id)).cloned()
    })?;
    let mut units = HashMap::new();
    visit(
        &mut archive,
        &target.strip_prefix('/').map_or(format!("xl/{target}"), String::from),
        |element, own| {
            let style = own.get("s").filter(|_| element == "c")?.parse::<usize>().ok()?;
            units.insert(own.get("r")?.clone(), (*styles.get(style)?)?);
            None::<()>
        },
    );
    Some(units)
}

/// `B2` for row 1 and column 1, which count from 0.
pub(super) fn cell_name(row: u32, column: u32) -> String {
    let columns = std::iter::successors(Some(column), |column| (column / 26).checked_sub(1));
    let letters: Vec<char> = columns.map(|column| char::from(b'A' + (column % 26) as u8)).collect();
    format!("{}{}", letters.iter().rev().collect::<String>(), row + 1)
}

/// The unit that follows the digits of a format, in quotes or with each letter escaped.
fn unit_in(code: &str) -> Option<Unit> {
    let positive = code.split(';').next()?;
    let suffix = positive
        .strip_prefix("General")
        .or_else(|| Some(&positive[positive.rfind(['0', '#'])? + 1..]))?;
    let word = Some(suffix)
        .filter(|suffix| suffix.contains(['"', '\\']))?
        .replace(['"', '\\', ' ', '.'], "");
    // A lone m is as often metres, or millions.
    Unit::from_word(word.as_bytes()).filter(|_| !word.eq_ignore_ascii_case("m"))
}

/// Shows `look` each element of a part, until it finds something.
fn visit<T>(
    archive: &mut ZipArchive<File>,
    part: &str,
    mut look: impl FnMut(&str, &Attributes) -> Option<T>,
) -> Option<T> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(archive.by_name(part).ok()?));
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        let element = match reader.read_event_into(&mut buffer).ok()? {
            Event::Start(element) | Event::Empty(element) => element,
            Event::Eof => return None,
            _ => continue,
        };
        let attributes = element.attributes().flatten().filter_map(|own| {
            Some((
                own.key.local_name().as_ref().into(),
                quick_xml::escape::unescape(&own.value).ok()?.into(),
            ))
        });
        if let Some(found) = look(element.local_name().as_ref(), &attributes.collect()) {
            return Some(found);
        }
    }
}
