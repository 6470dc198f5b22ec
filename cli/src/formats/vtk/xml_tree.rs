//! The outline of a `.vtu` file: its arrays, still encoded, and what they belong to.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::Encoding;
use quick_xml::errors::IllFormedError;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use crate::formats::error::{Error, Place, Result, Warnings};
use crate::formats::limits::{MAX_NESTING, at_most};
use crate::formats::scanner::Scanner;
use crate::formats::text::{decode_name, quote};

/// An XML element, with its name and those of its attributes in lower case.
#[derive(Default)]
pub(super) struct Element {
    pub name: String,
    attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    /// Where in the file its own text stands.
    pub text: Vec<Range<usize>>,
    /// Where its opening tag ends.
    pub position: usize,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn has_attribute_starting(&self, prefix: &str) -> bool {
        self.attributes.iter().any(|(key, _)| key.starts_with(prefix))
    }

    pub fn attribute_is(&self, name: &str, value: &str) -> bool {
        self.attribute(name).is_some_and(|actual| actual.trim().eq_ignore_ascii_case(value))
    }

    pub fn number(&self, name: &str) -> Result<Option<usize>> {
        let parse = |value: &str| {
            value.trim().parse().map_err(|_| {
                Error::malformed(format!(
                    "expected a whole number for {name}, found {}",
                    quote(value.as_bytes())
                ))
            })
        };
        self.attribute(name).map(parse).transpose()
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }
}

pub(super) fn place_of(bytes: &[u8], position: usize) -> Place {
    let mut scanner = Scanner::new(bytes);
    scanner.advance(position);
    scanner.place()
}

/// Reads up to the end of the root or to `<AppendedData>`, whose content need not be XML.
pub(super) fn parse(bytes: &[u8], warnings: &mut Warnings) -> Result<Element> {
    let mut reader = quick_xml::Reader::from_reader(bytes);
    let outline = outline(&mut reader, warnings);
    outline.map_err(|error| error.at(place_of(bytes, reader.buffer_position() as usize)))
}

fn not_xml(cause: impl std::fmt::Display) -> Error {
    Error::malformed(format!("this is not well-formed XML: {cause}"))
}

/// The library's own words, unless they would repeat the file's bytes unchecked.
fn explained(error: quick_xml::Error) -> Error {
    match error {
        quick_xml::Error::IllFormed(IllFormedError::MismatchedEndTag { expected, found }) => {
            let [expected, found] = [expected, found].map(|name| quote(name.as_bytes()));
            not_xml(format_args!("expected the end of {expected}, found that of {found}"))
        }
        quick_xml::Error::IllFormed(IllFormedError::UnmatchedEndTag(name)) => {
            not_xml(format_args!("{} ends, but never began", quote(name.as_bytes())))
        }
        error => not_xml(error),
    }
}

fn outline(reader: &mut quick_xml::Reader<&[u8]>, warnings: &mut Warnings) -> Result<Element> {
    reader.config_mut().expand_empty_elements = true;
    let mut open: Vec<Element> = Vec::new();
    let mut declared = None;
    let mut at_appended_data = false;
    loop {
        let start = reader.buffer_position() as usize;
        let event =
            if at_appended_data { None } else { Some(reader.read_event().map_err(explained)?) };
        let end = reader.buffer_position() as usize;
        match event {
            Some(Event::Decl(declaration)) => {
                declared =
                    declaration.encoding().and_then(|label| Encoding::for_label(&label.ok()?))
            }
            Some(Event::Start(tag)) => {
                at_most(open.len() + 1, MAX_NESTING, "levels of nested XML elements")?;
                let element = Element { position: end, ..element(&tag, declared, warnings)? };
                at_appended_data = element.name == "appendeddata";
                open.push(element);
            }
            Some(Event::Text(_)) => {
                open.last_mut().into_iter().for_each(|element| element.text.push(start..end))
            }
            Some(Event::CData(data)) => {
                let end = end - "]]>".len();
                open.last_mut()
                    .into_iter()
                    .for_each(|element| element.text.push(end - data.len()..end));
            }
            Some(Event::GeneralRef(name))
                if open.last().is_some_and(|element| element.name == "dataarray") =>
            {
                if !matches!(&name[..], b"#10" | b"#13" | b"#9" | b"#xA" | b"#xD" | b"#x9") {
                    return Err(Error::malformed(format!(
                        "expected numbers, found the entity {}",
                        quote(&name)
                    )));
                }
            }
            Some(Event::End(_)) | None => {
                let closed = open.pop().unwrap_or_default();
                match open.last_mut() {
                    Some(parent) => parent.children.push(closed),
                    None => return Ok(closed),
                }
            }
            Some(Event::Eof) if open.is_empty() => {
                return Err(Error::malformed(
                    "there is no <VTKFile> element, so this is not a VTU file",
                ));
            }
            Some(Event::Eof) => {
                return Err(Error::malformed(
                    "the file ends inside an XML element; is it cut short?",
                ));
            }
            Some(_) => {}
        }
    }
}

fn element(
    tag: &BytesStart<'_>,
    declared: Option<&'static Encoding>,
    warnings: &mut Warnings,
) -> Result<Element> {
    let lower = |bytes: &[u8]| String::from_utf8_lossy(bytes).to_ascii_lowercase();
    let mut element = Element { name: lower(tag.name().as_ref()), ..Element::default() };
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|_| {
            not_xml(format_args!(
                "an attribute of {} is not name=\"value\"; inside a value, write &quot; for a quotation mark",
                quote(tag.name().as_ref())
            ))
        })?;
        // A file saved again in another encoding often keeps its old declaration.
        let legacy = declared.filter(|encoding| {
            encoding.output_encoding() != encoding_rs::UTF_8
                && std::str::from_utf8(&attribute.value).is_err()
        });
        let value = match legacy {
            Some(encoding) => encoding.decode_without_bom_handling(&attribute.value).0.into_owned(),
            None => decode_name(&attribute.value, warnings),
        };
        // VTK does not escape the names of arrays.
        let value = unescape(&value).map(Cow::into_owned).unwrap_or_else(|_| {
            let shown = quote(value.as_bytes());
            warnings.push(format!(
                "{shown} has an & that XML does not allow; it was read as it stands"
            ));
            value.clone()
        });
        element.attributes.push((lower(attribute.key.as_ref()), value));
    }
    Ok(element)
}
