//! Colours by meaning. The hues are those of Okabe and Ito, which colour-blind readers can tell apart.

use plotters::style::{Color, RGBAColor, RGBColor};
use serde::{Deserialize, Serialize};

/// The page's colour scheme. Exported figures are light.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, PartialEq, Eq)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Theme {
    #[default]
    Light,
    Dark,
}

/// What a colour means. `www/style/base.css` has a custom property of the same name for each that the text uses.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, PartialEq, Eq)]
#[cfg_attr(feature = "types", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Ink {
    #[default]
    Text,
    Muted,
    Grid,
    Paper,
    /// The true system, or the measurements.
    Truth,
    /// Where the training data lie.
    Data,
    /// A network with no symmetry.
    Free,
    /// A network with all of its system's symmetry.
    Symmetric,
    /// A network with rotations alone, where the system has more.
    Rotation,
    /// A network with translations alone.
    Translation,
}

/// Samples of a ramp from dark violet to yellow whose lightness rises steadily.
const RAMP: [u32; 5] = [0x440f5c, 0x3b528b, 0x21918c, 0x5ec962, 0xf5e226];

/// Light and dark colours for series without a meaning. Blue and orange, which have one, come last.
const HUES: [[u32; 2]; 8] = [
    [0x007a5e, 0x45cba4],
    [0xa8488c, 0xe6a0cf],
    [0x8a6d00, 0xe8cf4a],
    [0x1c2026, 0xe8e6e1],
    [0x5b3fc4, 0xa894ff],
    [0xb01228, 0xff7b86],
    [0x0068b0, 0x62b8f0],
    [0xbf4a00, 0xff9552],
];

impl Theme {
    /// The colour as 0xRRGGBB.
    pub fn hex(self, ink: Ink) -> u32 {
        let [light, dark] = match ink {
            Ink::Text => [0x1c2026, 0xe8e6e1],
            Ink::Muted => [0x5c636e, 0xa3a9b3],
            Ink::Grid => [0xe6e5e1, 0x2c3038],
            Ink::Paper => [0xffffff, 0x15181d],
            Ink::Truth => [0x8f949c, 0x7d848f],
            Ink::Data => [0xfaf0cd, 0x443d20],
            Ink::Free => [0xbf4a00, 0xff9552],
            Ink::Symmetric => [0x0068b0, 0x62b8f0],
            Ink::Rotation => [0xa8488c, 0xe6a0cf],
            Ink::Translation => [0x007a5e, 0x45cba4],
        };
        if self == Self::Light { light } else { dark }
    }

    pub(super) fn color(self, ink: Ink) -> RGBAColor {
        rgb(self.hex(ink)).to_rgba()
    }

    /// The first of the three that is given.
    pub(super) fn pick(self, hue: Option<usize>, shade: Option<f64>, ink: Ink) -> RGBAColor {
        match (hue, shade, self) {
            (Some(hue), ..) => rgb(HUES[hue % HUES.len()][usize::from(self == Self::Dark)]).to_rgba(),
            // The part of the ramp that stands out from the paper by 3:1.
            (_, Some(shade), Self::Light) => ramp(0.55 * shade),
            (_, Some(shade), Self::Dark) => ramp(0.38 + 0.62 * shade),
            _ => self.color(ink),
        }
    }
}

fn rgb(hex: u32) -> RGBColor {
    let [_, red, green, blue] = hex.to_be_bytes();
    RGBColor(red, green, blue)
}

/// The colour at `share` of the way along the ramp.
pub(super) fn ramp(share: f64) -> RGBAColor {
    let place = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let below = (place as usize).min(RAMP.len() - 2);
    let (from, to) = (rgb(RAMP[below]), rgb(RAMP[below + 1]));
    let blend = |a: u8, b: u8| (f64::from(a) + (f64::from(b) - f64::from(a)) * (place - below as f64)).round() as u8;
    RGBColor(blend(from.0, to.0), blend(from.1, to.1), blend(from.2, to.2)).to_rgba()
}
