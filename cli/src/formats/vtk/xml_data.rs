//! Decodes the arrays of a `.vtu` file: text, base64 or raw, compressed or not.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::{Decompress, FlushDecompress, Status};

use super::scalar::{Scalar, Value, unpack_bits};
use super::xml_tree::{Element, place_of};
use crate::formats::error::{Error, Result};
use crate::formats::limits::Allowance;
use crate::formats::scanner::Scanner;

pub(super) struct Decoder<'a> {
    file: &'a [u8],
    /// What follows the underscore in `<AppendedData>`.
    appended: Option<&'a [u8]>,
    appended_is_raw: bool,
    big_endian: bool,
    header_type: Scalar,
    compressed: bool,
    pub allowance: Allowance,
}

impl<'a> Decoder<'a> {
    pub fn new(file: &'a [u8], root: &Element) -> Result<Self> {
        let compressor = root.attribute("compressor").filter(|name| !name.is_empty());
        if let Some(name) =
            compressor.filter(|_| !root.attribute_is("compressor", "vtkZLibDataCompressor"))
        {
            return Err(Error::unsupported(format!(
                "the compressor {name:?} is not supported; save the file with zlib or with none"
            )));
        }
        let element = root.all("appendeddata").next();
        Ok(Self {
            file,
            appended: element.and_then(|element| {
                file.get(element.position..)?.trim_ascii_start().strip_prefix(b"_")
            }),
            appended_is_raw: element.is_some_and(|element| element.attribute_is("encoding", "raw")),
            big_endian: root.attribute_is("byte_order", "BigEndian"),
            header_type: root
                .attribute("header_type")
                .map_or(Ok(Scalar::UInt32), |name| Scalar::named(name.as_bytes()))?,
            compressed: compressor.is_some(),
            allowance: Allowance::for_file(file.len()),
        })
    }

    /// The values of a `<DataArray>`.
    pub fn values<T: Value>(&mut self, array: &Element) -> Result<Vec<T>> {
        self.decode(array).map_err(|error| error.at(place_of(self.file, array.position)))
    }

    fn decode<T: Value>(&mut self, array: &Element) -> Result<Vec<T>> {
        let scalar = Scalar::named(array.attribute("type").unwrap_or_default().as_bytes())?;
        let growth = size_of::<T>().div_ceil(scalar.bytes());
        let big_endian = self.big_endian;
        self.unpack(array, growth, |bytes| scalar.decode(bytes, big_endian))
    }

    /// The values of an array of bits, if it has `count` of them.
    pub fn bits(&mut self, array: &Element, count: usize) -> Option<Vec<f64>> {
        let bits = self.unpack(array, 8 * size_of::<f64>(), |bytes| Ok(unpack_bits(bytes, count)));
        bits.ok().filter(|bits| bits.len() == count)
    }

    /// The values in an array's text, or those that `convert` makes of its [payload](Self::payload).
    fn unpack<T: Value>(
        &mut self,
        array: &Element,
        growth: usize,
        convert: impl FnOnce(&[u8]) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        let inline: Vec<u8>;
        let stream = if array.attribute_is("format", "appended") {
            let offset = array.number("offset")?.unwrap_or(0);
            let rest = self.appended.and_then(|appended| appended.get(offset..));
            let rest = rest.ok_or_else(|| {
                Error::malformed(format!("there is no appended data at offset {offset}"))
            })?;
            Stream { rest, base64: !self.appended_is_raw, pending: Vec::new() }
        } else if array.attribute_is("format", "binary") {
            inline = array
                .text
                .iter()
                .flat_map(|range| &self.file[range.clone()])
                .copied()
                .filter(|byte| !byte.is_ascii_whitespace())
                .collect();
            Stream { rest: &inline, base64: true, pending: Vec::new() }
        } else {
            return self.text(array);
        };
        convert(&self.payload(stream, growth)?)
    }

    fn text<T: Value>(&self, array: &Element) -> Result<Vec<T>> {
        let mut values = Vec::new();
        for range in &array.text {
            let mut scanner = Scanner::new(&self.file[..range.end]);
            scanner.advance(range.start);
            while scanner.peek().is_some() {
                values.push(T::parse(&mut scanner)?);
            }
        }
        Ok(values)
    }

    fn sizes(&self, stream: &mut Stream<'_>, count: usize) -> Result<Vec<usize>> {
        let sizes = self.header_type.decode::<f64>(
            &stream.take(count.saturating_mul(self.header_type.bytes()))?,
            self.big_endian,
        )?;
        Ok(sizes.into_iter().map(|size| size as usize).collect())
    }

    /// The bytes of an array, each of which will take `growth` bytes of memory.
    fn payload<'s>(&mut self, mut stream: Stream<'s>, growth: usize) -> Result<Cow<'s, [u8]>> {
        if !self.compressed {
            let size = self.sizes(&mut stream, 1)?[0];
            self.allowance.spend(size, growth)?;
            return stream.take(size);
        }
        let header = self.sizes(&mut stream, 3)?;
        let (blocks, full, last) = (header[0], header[1], header[2]);
        let mut bytes = Vec::new();
        let mut inflater = Decompress::new(true);
        self.allowance.spend(blocks.saturating_sub(1).saturating_mul(full), growth)?;
        self.allowance.spend(if last == 0 && blocks > 0 { full } else { last }, growth)?;
        for (block, packed) in self.sizes(&mut stream, blocks)?.into_iter().enumerate() {
            let size = if block + 1 == blocks && last != 0 { last } else { full };
            self.allowance.spend(packed, 1)?;
            let (packed, start) = (stream.take(packed)?, bytes.len());
            bytes.resize(start + size, 0);
            inflater.reset(true);
            let status = inflater.decompress(&packed, &mut bytes[start..], FlushDecompress::Finish);
            if !matches!(status, Ok(Status::StreamEnd)) || inflater.total_out() != size as u64 {
                return Err(Error::malformed(format!(
                    "compressed block {block} is damaged or is not the {size} bytes that its header says"
                )));
            }
        }
        Ok(Cow::Owned(bytes))
    }
}

/// Bytes that are raw or in base64.
struct Stream<'a> {
    rest: &'a [u8],
    base64: bool,
    /// Decoded, but not yet taken.
    pending: Vec<u8>,
}

impl<'a> Stream<'a> {
    fn take(&mut self, count: usize) -> Result<Cow<'a, [u8]>> {
        if !self.base64 {
            return self.advance(count).map(Cow::Borrowed);
        }
        while self.pending.len() < count {
            // Some programs encode the header and the data together and some apart, with padding between.
            let wanted = (count - self.pending.len()).div_ceil(3).saturating_mul(4);
            let padding = self.rest.iter().take(wanted).position(|&byte| byte == b'=');
            let text = self.advance(padding.map_or(wanted, |at| (at + 1).next_multiple_of(4)))?;
            STANDARD.decode_vec(text, &mut self.pending).map_err(|_| {
                Error::malformed("the array's base64 is damaged or shorter than its header says")
            })?;
        }
        let surplus = self.pending.split_off(count);
        Ok(Cow::Owned(std::mem::replace(&mut self.pending, surplus)))
    }

    fn advance(&mut self, count: usize) -> Result<&'a [u8]> {
        let taken;
        (taken, self.rest) = self.rest.split_at_checked(count).ok_or_else(|| {
            Error::malformed("the array is shorter than its header says; is the file cut short?")
        })?;
        Ok(taken)
    }
}
