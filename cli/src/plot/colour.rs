//! Colours, and how they are mixed.

use std::fmt;

/// Red, green and blue in sRGB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub [u8; 3]);

impl Colour {
    /// The background.
    pub const PAPER: Self = Self([255; 3]);
    /// Text, and what edges tend to.
    pub const INK: Self = Self([30, 38, 56]);
    /// Faces that have no value.
    pub const BLANK: Self = Self([226, 229, 234]);

    /// One of a sequence of strong colours that are easy to tell apart.
    pub fn distinct(index: usize) -> Self {
        const GOLDEN_TURN: f64 = 0.381_966;
        // The last of the ten is a grey, like a face without a tag.
        let listed = colorous::TABLEAU10[..9].get(index).map(|&colour| colour.into());
        listed.unwrap_or_else(|| {
            let hue = colorous::SINEBOW.eval_continuous((index as f64 * GOLDEN_TURN).fract());
            Self::from(hue).towards(Self::INK, 0.25)
        })
    }

    /// The colour that lies `share` of the way to `other`.
    #[must_use]
    pub fn towards(self, other: Self, share: f64) -> Self {
        Self([0, 1, 2].map(|channel| {
            let [from, to] = [self, other].map(|colour| f64::from(colour.0[channel]));
            (from + share * (to - from)).round() as u8
        }))
    }
}

impl From<colorous::Color> for Colour {
    fn from(colour: colorous::Color) -> Self {
        Self(colour.into_array())
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(out, "#{red:02x}{green:02x}{blue:02x}")
    }
}
