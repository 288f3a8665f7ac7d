//! Setting the font's names and header values.

use std::str::FromStr;

use super::{OTHER_DIGITS, bad_value, rounded};
use crate::font::{Font, LanguageNames, Metric, Tag};
use crate::report::{Diagnostic, Result, closest};

/// Sets a field from text, or says what the text should be.
type Setter = fn(&mut Font, &str) -> Result<(), &'static str>;

/// The header fields, under FontForge's keywords.
const FIELDS: &[(&str, Setter)] = &[
    ("FontName", |font, text| postscript_name(text).map(|name| font.font_name = name)),
    ("FullName", |font, text| line(&mut font.full_name, text)),
    ("FamilyName", |font, text| line(&mut font.family_name, text)),
    ("Weight", |font, text| line(&mut font.weight, text)),
    ("Version", |font, text| line(&mut font.version, text)),
    ("Copyright", |font, text| lines(&mut font.copyright, text)),
    ("UComments", |font, text| lines(&mut font.comment, text)),
    ("FontLog", |font, text| lines(&mut font.font_log, text)),
    ("DefaultBaseFilename", |font, text| line(&mut font.default_base_filename, text)),
    ("FONDName", |font, text| line(&mut font.fond_name, text)),
    ("ItalicAngle", |font, text| real(&mut font.italic_angle, text)),
    ("UnderlinePosition", |font, text| real(&mut font.underline_position, text)),
    ("UnderlineWidth", |font, text| real(&mut font.underline_width, text)),
    ("Ascent", |font, text| whole::<i16>(text).map(|value| font.ascent = value.into())),
    ("Descent", |font, text| whole::<i16>(text).map(|value| font.descent = value.into())),
    ("sfntRevision", |font, text| revision(text).map(|value| font.sfnt_revision = Some(value))),
    ("CreationTime", |font, text| number(&mut font.creation_time, text)),
    ("ModificationTime", |font, text| number(&mut font.modification_time, text)),
    ("UniqueID", |font, text| number(&mut font.postscript.unique_id, text)),
    ("MacStyle", |font, text| number(&mut font.mac_style, text)),
    ("StyleMap", |font, text| number(&mut font.os2.style_map, text)),
    ("FSType", |font, text| number(&mut font.os2.fs_type, text)),
    ("OS2Version", |font, text| number(&mut font.os2.version, text)),
    ("OS2_WeightWidthSlopeOnly", |font, text| switch(&mut font.os2.weight_width_slope_only, text)),
    ("OS2_UseTypoMetrics", |font, text| switch(&mut font.os2.use_typo_metrics, text)),
    ("PfmFamily", |font, text| number(&mut font.os2.pfm_family, text)),
    ("TTFWeight", |font, text| number(&mut font.os2.weight_class, text)),
    ("TTFWidth", |font, text| number(&mut font.os2.width_class, text)),
    ("Panose", |font, text| panose(text).map(|digits| font.os2.panose = Some(digits))),
    ("LineGap", |font, text| number(&mut font.hhea.line_gap, text)),
    ("VLineGap", |font, text| number(&mut font.hhea.vertical_line_gap, text)),
    ("HheadAscent", |font, text| metric(&mut font.hhea.ascent, text)),
    ("HheadDescent", |font, text| metric(&mut font.hhea.descent, text)),
    ("OS2TypoAscent", |font, text| metric(&mut font.os2.typo_ascent, text)),
    ("OS2TypoDescent", |font, text| metric(&mut font.os2.typo_descent, text)),
    ("OS2TypoLinegap", |font, text| number(&mut font.os2.typo_line_gap, text)),
    ("OS2WinAscent", |font, text| metric(&mut font.os2.win_ascent, text)),
    ("OS2WinDescent", |font, text| metric(&mut font.os2.win_descent, text)),
    ("OS2SubXSize", |font, text| number(&mut font.os2.subscript.x_size, text)),
    ("OS2SubYSize", |font, text| number(&mut font.os2.subscript.y_size, text)),
    ("OS2SubXOff", |font, text| number(&mut font.os2.subscript.x_offset, text)),
    ("OS2SubYOff", |font, text| number(&mut font.os2.subscript.y_offset, text)),
    ("OS2SupXSize", |font, text| number(&mut font.os2.superscript.x_size, text)),
    ("OS2SupYSize", |font, text| number(&mut font.os2.superscript.y_size, text)),
    ("OS2SupXOff", |font, text| number(&mut font.os2.superscript.x_offset, text)),
    ("OS2SupYOff", |font, text| number(&mut font.os2.superscript.y_offset, text)),
    ("OS2StrikeYSize", |font, text| number(&mut font.os2.strikeout_size, text)),
    ("OS2StrikeYPos", |font, text| number(&mut font.os2.strikeout_position, text)),
    ("OS2CapHeight", |font, text| number(&mut font.os2.cap_height, text)),
    ("OS2XHeight", |font, text| number(&mut font.os2.x_height, text)),
    ("OS2FamilyClass", |font, text| number(&mut font.os2.family_class, text)),
    ("OS2Vendor", |font, text| vendor(text).map(|tag| font.os2.vendor = Some(tag))),
];

impl Font {
    /// Sets a header field by its SFD keyword, such as `Version` or `OS2WinAscent`, in any letter case.
    ///
    /// Text is given as it reads, without quotes or escapes. A vertical metric becomes absolute.
    pub fn set_field(&mut self, key: &str, value: &str) -> Result<()> {
        let keys = || FIELDS.iter().map(|(known, _)| *known);
        let Some((key, set)) = FIELDS.iter().find(|(known, _)| known.eq_ignore_ascii_case(key)) else {
            let help = match closest(key, keys()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("use one of {}", keys().collect::<Vec<_>>().join(", ")),
            };
            let message = format!("`{key}` is no header field that can be set");
            return Err(Diagnostic::error("edit::unknown_field", message).help(help).into());
        };
        set(self, value.trim())
            .map_err(|wanted| bad_value(format!("{key} cannot be `{value}`"), format!("give {wanted}")).into())
    }

    /// Sets a string of the `name` table, by Windows language id and name id. An empty text removes it.
    pub fn set_name(&mut self, language: u16, id: u16, text: &str) {
        let position = self.names.iter().position(|names| names.language == language).unwrap_or_else(|| {
            self.names.push(LanguageNames { language, ..LanguageNames::default() });
            self.names.len() - 1
        });
        let strings = &mut self.names[position].strings;
        if text.is_empty() {
            strings.remove(&id);
        } else {
            strings.insert(id, text.to_owned());
        }
        if strings.is_empty() {
            self.names.remove(position);
        }
    }
}

fn postscript_name(text: &str) -> Result<String, &'static str> {
    let is_legal = |byte: u8| byte.is_ascii_graphic() && !b"[](){}<>/%".contains(&byte);
    let fits = (1..=63).contains(&text.len()) && text.bytes().all(is_legal);
    fits.then(|| text.to_owned()).ok_or("1 to 63 ASCII characters, without blanks, brackets, `/` or `%`")
}

fn line(field: &mut Option<String>, text: &str) -> Result<(), &'static str> {
    // A backslash at the end of a line would join the next one to it.
    if text.contains(char::is_control) || text.ends_with('\\') {
        return Err("one line of text that does not end in a backslash");
    }
    lines(field, text)
}

fn lines(field: &mut Option<String>, text: &str) -> Result<(), &'static str> {
    if text.contains('\0') {
        return Err("text without NUL characters");
    }
    *field = (!text.is_empty()).then(|| text.replace("\r\n", "\n").replace('\r', "\n"));
    Ok(())
}

fn whole<T: TryFrom<i64>>(text: &str) -> Result<T, &'static str> {
    let number = text.strip_prefix("0x").map_or_else(|| text.parse(), |digits| i64::from_str_radix(digits, 16));
    number.ok().and_then(|number| T::try_from(number).ok()).ok_or("a whole number in the range of the field")
}

fn number<T: TryFrom<i64>>(field: &mut Option<T>, text: &str) -> Result<(), &'static str> {
    whole(text).map(|number| *field = Some(number))
}

fn metric(field: &mut Metric, text: &str) -> Result<(), &'static str> {
    whole::<i16>(text).map(|number| *field = Metric::absolute(number.into()))
}

fn real(field: &mut f64, text: &str) -> Result<(), &'static str> {
    let number = f64::from_str(text).ok().filter(|number| number.is_finite()).ok_or("a number")?;
    *field = rounded(number, OTHER_DIGITS);
    Ok(())
}

fn switch(field: &mut Option<bool>, text: &str) -> Result<(), &'static str> {
    matches!(text, "0" | "1").then(|| *field = Some(text == "1")).ok_or("0 or 1")
}

fn revision(text: &str) -> Result<u32, &'static str> {
    let decimal = || f64::from_str(text).ok().filter(|number| (0.0..32768.0).contains(number));
    let fixed = if text.starts_with("0x") { whole(text).ok() } else { decimal().map(|n| (n * 65536.0).round() as u32) };
    fixed.ok_or("a number such as 1.002, or its 16.16 form such as 0x00010083")
}

fn panose(text: &str) -> Result<[u8; 10], &'static str> {
    let digits: Option<Vec<u8>> = text.split_whitespace().map(|digit| digit.parse().ok()).collect();
    digits.and_then(|digits| digits.try_into().ok()).ok_or("ten numbers from 0 to 255")
}

fn vendor(text: &str) -> Result<Tag, &'static str> {
    let is_plain = text.bytes().all(|byte| byte == b' ' || byte.is_ascii_graphic());
    Tag::parse(text.trim_matches('\'')).filter(|_| is_plain).ok_or("up to four ASCII characters")
}
