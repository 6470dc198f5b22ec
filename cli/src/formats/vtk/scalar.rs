//! The number types of VTK's arrays, and reading values of them.

use crate::formats::error::{Error, Result};
use crate::formats::scanner::Scanner;
use crate::formats::text::quote;

/// A type, named as in VTK's XML formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scalar {
    Int8,
    UInt8,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Int64,
    UInt64,
    Float32,
    Float64,
}

/// What a data array holds.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Numbers(Scalar),
    Bits,
    Strings,
    Variants,
}

impl Kind {
    /// The kind with this XML or legacy name.
    pub fn named(name: &[u8]) -> Result<Self> {
        Ok(match &name.to_ascii_lowercase()[..] {
            b"bit" => Self::Bits,
            b"string" | b"utf8_string" => Self::Strings,
            b"variant" => Self::Variants,
            _ => Self::Numbers(Scalar::named(name)?),
        })
    }
}

/// The first `count` bits, which VTK packs from the top of each byte.
pub(super) fn unpack_bits(bytes: &[u8], count: usize) -> Vec<f64> {
    let bits = |&byte: &u8| (0..8).rev().map(move |bit| f64::from(byte >> bit & 1));
    bytes.iter().flat_map(bits).take(count).collect()
}

/// What an array is read into: `f64` for data, `u32` for indices.
pub(super) trait Value: Sized {
    fn parse(scanner: &mut Scanner<'_>) -> Result<Self>;
    fn from_real(value: f64) -> Result<Self>;
}

impl Value for f64 {
    fn parse(scanner: &mut Scanner<'_>) -> Result<Self> {
        scanner.real()
    }

    fn from_real(value: f64) -> Result<Self> {
        Ok(value)
    }
}

impl Value for u32 {
    fn parse(scanner: &mut Scanner<'_>) -> Result<Self> {
        scanner.integer()
    }

    fn from_real(value: f64) -> Result<Self> {
        let index = value as Self;
        if f64::from(index) == value {
            Ok(index)
        } else {
            Err(Error::malformed(format!("{value} is not a valid index or count")))
        }
    }
}

impl Scalar {
    /// The type with this XML or legacy name.
    pub fn named(name: &[u8]) -> Result<Self> {
        let lower = name.to_ascii_lowercase();
        Ok(match lower.strip_prefix(b"vtktype").unwrap_or(&lower) {
            b"int8" | b"char" | b"signed_char" => Self::Int8,
            b"uint8" | b"unsigned_char" => Self::UInt8,
            b"int16" | b"short" => Self::Int16,
            b"uint16" | b"unsigned_short" => Self::UInt16,
            b"int32" | b"int" | b"vtkidtype" => Self::Int32,
            b"uint32" | b"unsigned_int" => Self::UInt32,
            b"int64" | b"long" => Self::Int64,
            b"uint64" | b"unsigned_long" => Self::UInt64,
            b"float32" | b"float" => Self::Float32,
            b"float64" | b"double" => Self::Float64,
            _ => {
                return Err(Error::unsupported(format!(
                    "{} is not a supported number type",
                    quote(name)
                )));
            }
        })
    }

    pub fn legacy_name(self) -> &'static str {
        match self {
            Self::Int8 => "char",
            Self::UInt8 => "unsigned_char",
            Self::Int16 => "short",
            Self::UInt16 => "unsigned_short",
            Self::Int32 => "int",
            Self::UInt32 => "unsigned_int",
            Self::Int64 => "vtktypeint64",
            Self::UInt64 => "vtktypeuint64",
            Self::Float32 => "float",
            Self::Float64 => "double",
        }
    }

    pub fn bytes(self) -> usize {
        match self {
            Self::Int8 | Self::UInt8 => 1,
            Self::Int16 | Self::UInt16 => 2,
            Self::Int32 | Self::UInt32 | Self::Float32 => 4,
            Self::Int64 | Self::UInt64 | Self::Float64 => 8,
        }
    }

    pub fn is_integer(self) -> bool {
        !matches!(self, Self::Float32 | Self::Float64)
    }

    /// The values in raw bytes.
    pub fn decode<T: Value>(self, bytes: &[u8], big_endian: bool) -> Result<Vec<T>> {
        fn each<T: Value, const N: usize>(
            bytes: &[u8],
            big_endian: bool,
            real: impl Fn([u8; N]) -> f64,
        ) -> Result<Vec<T>> {
            let mut scanner = Scanner::new(bytes);
            let mut values = Vec::with_capacity(bytes.len() / N);
            for _ in 0..bytes.len() / N {
                values.push(T::from_real(real(scanner.little_endian(big_endian)?))?);
            }
            Ok(values)
        }
        if bytes.len() % self.bytes() != 0 {
            return Err(Error::malformed(format!(
                "{} bytes are not a whole number of {self:?} values",
                bytes.len()
            )));
        }
        match self {
            Self::Int8 => each(bytes, big_endian, |raw| i8::from_le_bytes(raw).into()),
            Self::UInt8 => each(bytes, big_endian, |raw| u8::from_le_bytes(raw).into()),
            Self::Int16 => each(bytes, big_endian, |raw| i16::from_le_bytes(raw).into()),
            Self::UInt16 => each(bytes, big_endian, |raw| u16::from_le_bytes(raw).into()),
            Self::Int32 => each(bytes, big_endian, |raw| i32::from_le_bytes(raw).into()),
            Self::UInt32 => each(bytes, big_endian, |raw| u32::from_le_bytes(raw).into()),
            Self::Int64 => each(bytes, big_endian, |raw| i64::from_le_bytes(raw) as f64),
            Self::UInt64 => each(bytes, big_endian, |raw| u64::from_le_bytes(raw) as f64),
            Self::Float32 => each(bytes, big_endian, |raw| f32::from_le_bytes(raw).into()),
            Self::Float64 => each(bytes, big_endian, f64::from_le_bytes),
        }
    }
}
