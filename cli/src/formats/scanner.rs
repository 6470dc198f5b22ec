//! Words, numbers and raw bytes from a file in memory, with errors that know their place.

use super::error::{Error, ErrorKind, Place, Result, Warnings};
use super::text::{CONTROL_Z, is_binary, quote};

/// A cursor over [decoded](super::text::decode) bytes.
///
/// Any run of spaces, tabs and line ends (LF, CRLF or CR) parts two words, and `#` or `//`
/// starts a comment that runs to the end of its line.
#[derive(Clone)]
pub struct Scanner<'a> {
    bytes: &'a [u8],
    position: usize,
    /// Line numbers mean nothing once raw bytes have been taken.
    binary: bool,
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | CONTROL_Z)
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The length of the word at the start of `bytes`.
fn word_length(bytes: &[u8]) -> usize {
    (0..bytes.len()).find(|&at| ends_word(&bytes[at..])).unwrap_or(bytes.len())
}

#[inline]
fn ends_word(rest: &[u8]) -> bool {
    match rest {
        [byte, ..] if is_space(*byte) => true,
        [] | [b'#', ..] | [b'/', b'/', ..] => true,
        _ => false,
    }
}

/// Reads Fortran's `1.5D+03`, and its `1.5-103`, which drops the letter for want of room.
fn fortran_real(word: &[u8]) -> Option<f64> {
    let (_, length) = fast_float2::parse_partial::<f64, _>(word).ok()?;
    let (mantissa, rest) = word.split_at(length);
    let exponent = match rest {
        [b'd' | b'D' | b'q' | b'Q', exponent @ ..] => exponent,
        [b'+' | b'-', _, _, _] if mantissa.contains(&b'.') => rest,
        _ => return None,
    };
    fast_float2::parse([mantissa, b"e", exponent].concat()).ok()
}

impl<'a> Scanner<'a> {
    /// Starts at the first byte.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0, binary: false }
    }

    /// The bytes not yet read.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position..]
    }

    /// Moves on by `count` bytes of text, or to the end.
    pub fn advance(&mut self, count: usize) {
        self.position += count.min(self.rest().len());
    }

    /// The current line or offset. It takes time to count lines, so ask only for a message.
    pub fn place(&self) -> Place {
        if self.binary {
            return Place::Byte(self.position);
        }
        let ends_line = |&at: &usize| match self.bytes[at..] {
            [b'\r', b'\n', ..] | [b'\r', b'\r', b'\n', ..] => false,
            _ => is_line_end(self.bytes[at]),
        };
        Place::Line(1 + (0..self.position).filter(ends_line).count())
    }

    /// An error about the content at the current place.
    #[cold]
    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::malformed(cause).at(self.place())
    }

    /// An error that says what should have come next, and what does.
    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        let mut ahead = self.clone();
        let word = ahead.peek_word();
        let has_comma = word.windows(2).any(|pair| pair[0] == b',' && pair[1].is_ascii_digit());
        ahead.error(match word {
            [] => format!("the file ends where {what} should be; is it cut short?"),
            _ if has_comma && !is_binary(word) => format!(
                "{} has a comma, which may be a decimal comma or a separator; use a decimal point, and spaces between numbers",
                quote(word)
            ),
            _ => format!("expected {what}, found {}", quote(word)),
        })
    }

    /// The first byte of the next word, on this line or a later one.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.bytes.get(self.position)? {
                byte if is_space(byte) => self.position += 1,
                b'#' | b'/' if ends_word(self.rest()) => self.skip_to_line_end(),
                byte => return Some(byte),
            }
        }
    }

    /// Whether the next word starts as a number does.
    #[inline]
    pub fn at_number(&mut self) -> bool {
        matches!(self.peek(), Some(b'0'..=b'9' | b'-' | b'+' | b'.'))
    }

    /// Whether the current line has no more words.
    #[inline]
    pub fn at_line_end(&mut self) -> bool {
        while let [b' ' | b'\t', ..] = self.rest() {
            self.position += 1;
        }
        ends_word(self.rest())
    }

    /// Insists that the current line has no more words.
    ///
    /// # Errors
    /// Shows the word that is left over.
    #[inline]
    pub fn end_line(&mut self) -> Result<()> {
        if self.at_line_end() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    /// Insists that the current line has another word, which is to be `what`.
    ///
    /// # Errors
    /// The line ends first.
    #[inline]
    pub fn continue_line(&mut self, what: &str) -> Result<()> {
        if self.at_line_end() {
            Err(self.error(format!("the line ends where {what} should be")))
        } else {
            Ok(())
        }
    }

    /// Insists that the file has no more words.
    ///
    /// # Errors
    /// Shows the word that is left over.
    pub fn end_file(&mut self) -> Result<()> {
        if self.peek().is_none() {
            Ok(())
        } else {
            Err(self.expected("a number or the end of the file"))
        }
    }

    /// Replaces the content of `row` with the numbers that remain on the current line.
    ///
    /// # Errors
    /// One of the words is no number.
    pub fn rest_of_row(&mut self, row: &mut Vec<f64>) -> Result<()> {
        row.clear();
        while !self.at_line_end() {
            row.push(self.real()?);
        }
        Ok(())
    }

    /// The position of one of `count` items that are numbered from `first`.
    ///
    /// # Errors
    /// The next word names none of them.
    #[inline]
    pub fn index(&mut self, first: u32, count: usize) -> Result<u32> {
        let number: u32 = self.integer()?;
        let index = number.checked_sub(first).filter(|&index| (index as usize) < count);
        index.ok_or_else(|| {
            self.error(format!(
                "the index {number} is out of range: there are {count}, counted from {first}"
            ))
        })
    }

    fn skip_to_line_end(&mut self) {
        let rest = self.rest();
        self.position += rest.iter().position(|&byte| is_line_end(byte)).unwrap_or(rest.len());
    }

    /// The rest of the current line, comments included. Moves past exactly one line end.
    pub fn line(&mut self) -> &'a [u8] {
        let start = self.position;
        self.skip_to_line_end();
        let line = &self.bytes[start..self.position];
        self.advance(if self.rest().starts_with(b"\r\n") { 2 } else { 1 });
        line
    }

    /// The next word, left unread; empty at the end of the file.
    pub fn peek_word(&mut self) -> &'a [u8] {
        self.peek();
        &self.rest()[..word_length(self.rest())]
    }

    /// The next word; empty at the end of the file.
    pub fn word(&mut self) -> &'a [u8] {
        let word = self.peek_word();
        self.position += word.len();
        word
    }

    /// The bytes up to the next space, in which `#` and `//` start no comment.
    pub fn raw_word(&mut self) -> &'a [u8] {
        self.position += self.rest().iter().take_while(|&&byte| is_space(byte)).count();
        let rest = self.rest();
        let length = rest.iter().take_while(|&&byte| !is_space(byte)).count();
        self.position += length;
        &rest[..length]
    }

    /// The next word in lower case, to match against keywords.
    pub fn keyword(&mut self) -> String {
        String::from_utf8_lossy(self.word()).to_ascii_lowercase()
    }

    /// Reads the next word if it is `keyword` in any letter case.
    pub fn accept(&mut self, keyword: &str) -> bool {
        let found = self.peek_word().eq_ignore_ascii_case(keyword.as_bytes());
        if found {
            self.position += keyword.len();
        }
        found
    }

    /// Reads `keyword` in any letter case.
    ///
    /// # Errors
    /// Shows the word that stands in its place.
    pub fn expect(&mut self, keyword: &str) -> Result<()> {
        if self.accept(keyword) { Ok(()) } else { Err(self.expected(keyword)) }
    }

    /// A real number, which may be NaN or infinite.
    ///
    /// # Errors
    /// The next word is no number.
    #[inline]
    pub fn real(&mut self) -> Result<f64> {
        self.peek();
        let rest = self.rest();
        match fast_float2::parse_partial(rest) {
            Ok((value, length)) if ends_word(&rest[length..]) => {
                self.position += length;
                Ok(value)
            }
            _ => {
                let value =
                    fortran_real(self.peek_word()).ok_or_else(|| self.expected("a number"))?;
                self.word();
                Ok(value)
            }
        }
    }

    /// A whole number that fits `T`. It may be spelled as a real, like `3.0`.
    ///
    /// # Errors
    /// The next word is no such number.
    #[inline]
    pub fn integer<T: TryFrom<i64>>(&mut self) -> Result<T> {
        const SAFE_DIGITS: usize = 18;
        self.peek();
        let rest = self.rest();
        let (mut value, mut length) = (0, 0);
        while let Some(digit @ b'0'..=b'9') = rest.get(length).filter(|_| length < SAFE_DIGITS) {
            value = value * 10 + i64::from(digit - b'0');
            length += 1;
        }
        if length > 0 && ends_word(&rest[length..]) {
            self.position += length;
        } else {
            value = self.unusual_integer()?;
        }
        T::try_from(value)
            .map_err(|_| self.error(format!("the number {value} is out of range here")))
    }

    #[cold]
    fn unusual_integer(&mut self) -> Result<i64> {
        let plain = std::str::from_utf8(self.peek_word()).ok().and_then(|word| word.parse().ok());
        let value = plain.or_else(|| self.clone().real().ok().and_then(exact_integer));
        let value = value.ok_or_else(|| self.expected("a whole number"))?;
        self.word();
        Ok(value)
    }

    /// A point with `width` coordinates, at most 3; the others are zero.
    ///
    /// # Errors
    /// A coordinate is not a finite number.
    #[inline]
    pub fn point(&mut self, width: usize) -> Result<[f64; 3]> {
        let mut point = [0.0; 3];
        for coordinate in &mut point[..width] {
            *coordinate = self.real()?;
            if !coordinate.is_finite() {
                return Err(self.error(format!("the coordinate {coordinate} is not finite")));
            }
        }
        Ok(point)
    }

    /// A [point](Self::point) whose coordinates all stand on the current line.
    ///
    /// # Errors
    /// Also if the line ends first.
    pub fn point_on_line(&mut self, width: usize) -> Result<[f64; 3]> {
        let mut point = [0.0; 3];
        for coordinate in &mut point[..width] {
            self.continue_line("a coordinate")?;
            *coordinate = self.point(1)?[0];
        }
        Ok(point)
    }

    /// The number of items that a header announces.
    ///
    /// # Errors
    /// See [`Self::plausible`].
    pub fn count(&mut self, items: &str) -> Result<usize> {
        let count = self.integer()?;
        self.plausible(count, items)
    }

    /// Accepts a count if the file has at least one byte for each item.
    ///
    /// # Errors
    /// The file cannot hold so many, so nothing is to be reserved for them.
    pub fn plausible(&self, count: u64, items: &str) -> Result<usize> {
        let size = self.bytes.len();
        usize::try_from(count).ok().filter(|&count| count <= size).ok_or_else(|| {
            let cause = format!(
                "the header claims {count} {items}, more than a file of {size} bytes can hold"
            );
            Error::new(ErrorKind::TooLarge, cause).at(self.place())
        })
    }

    /// Reads rows for as long as they start with a number, whatever count was `declared`.
    ///
    /// # Errors
    /// The count is wrong, and the rows cannot be trusted instead: the file ends early, or they
    /// do not stand on a line each.
    pub fn rows(
        &mut self,
        declared: usize,
        items: &str,
        warnings: &mut Warnings,
        mut row: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let header = self.clone();
        let (mut found, mut aligned) = (0, true);
        while self.at_number() {
            row(self)?;
            aligned &= self.at_line_end();
            found += 1;
        }
        if found == declared {
            return Ok(());
        }
        let mismatch = format!("the header announces {declared} {items}, but {found} follow");
        if !aligned {
            return Err(header.error(format!("{mismatch}, and some rows have the wrong length")));
        }
        if found < declared && self.peek().is_none() {
            return Err(header.error(format!("{mismatch} before the file ends; is it cut short?")));
        }
        warnings.push(format!("{mismatch}; those were read"));
        Ok(())
    }

    /// The next `count` raw bytes.
    ///
    /// # Errors
    /// The file ends first.
    #[inline]
    pub fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.binary = true;
        let taken = self
            .rest()
            .get(..count)
            .ok_or_else(|| self.error("the file ends inside binary data; is it cut short?"))?;
        self.position += count;
        Ok(taken)
    }

    /// The next `N` raw bytes, turned to little-endian order.
    ///
    /// # Errors
    /// The file ends first.
    #[inline]
    pub fn little_endian<const N: usize>(&mut self, big_endian: bool) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.take(N)?);
        if big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }
}

/// Up to this size, doubles hold every whole number.
pub(super) const EXACT_INTEGERS: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// The whole number that `value` is, if doubles of that size tell whole numbers apart.
pub(super) fn exact_integer(value: f64) -> Option<i64> {
    (value.abs() <= EXACT_INTEGERS && value as i64 as f64 == value).then_some(value as i64)
}

/// The tag that `value` is, if any.
pub(super) fn exact_tag(value: f64) -> Option<i32> {
    exact_integer(value)?.try_into().ok()
}
