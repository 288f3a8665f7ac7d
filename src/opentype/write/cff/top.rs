//! What the Top DICT says of the font, apart from offsets.

use super::data::{Dict, Operator, Strings};
use super::private::numbers;
use crate::opentype::write::outline::Bounds;
use crate::opentype::write::source::Source;

const VERSION: Operator = Operator(0);
const NOTICE: Operator = Operator(1);
const FULL_NAME: Operator = Operator(2);
const FAMILY_NAME: Operator = Operator(3);
const WEIGHT: Operator = Operator(4);
const FONT_BBOX: Operator = Operator(5);
const UNIQUE_ID: Operator = Operator(13);
const XUID: Operator = Operator(14);
const IS_FIXED_PITCH: Operator = Operator::escaped(1);
const ITALIC_ANGLE: Operator = Operator::escaped(2);
const UNDERLINE_POSITION: Operator = Operator::escaped(3);
const UNDERLINE_THICKNESS: Operator = Operator::escaped(4);
const FONT_MATRIX: Operator = Operator::escaped(7);
const ROS: Operator = Operator::escaped(30);
const CID_FONT_VERSION: Operator = Operator::escaped(31);

pub(super) fn dict(source: &Source, bounds: Bounds, strings: &mut Strings) -> Dict {
    let (font, mut dict) = (source.font, Dict::default());
    if !font.subfonts.is_empty() {
        let (registry, ordering, supplement, version) = match &font.cid {
            Some(cid) => (cid.registry.as_str(), cid.ordering.as_str(), cid.supplement, cid.version),
            None => ("Adobe", "Identity", 0, 0.0),
        };
        dict.set(ROS, [strings.id(registry).into(), strings.id(ordering).into(), supplement.into()]);
        dict.set_unless(CID_FONT_VERSION, version, 0.0);
    }
    for (key, text) in [
        (VERSION, &font.version),
        (NOTICE, &font.copyright),
        (FULL_NAME, &font.full_name),
        (FAMILY_NAME, &font.family_name),
        (WEIGHT, &font.weight),
    ] {
        if let Some(text) = text.as_deref().filter(|text| !text.is_empty()) {
            dict.set(key, [strings.id(&ascii(text)).into()]);
        }
    }
    dict.set_unless(IS_FIXED_PITCH, u8::from(source.is_monospaced()).into(), 0.0);
    dict.set_unless(ITALIC_ANGLE, font.italic_angle, 0.0);
    dict.set_unless(UNDERLINE_POSITION, font.underline_position, -100.0);
    dict.set_unless(UNDERLINE_THICKNESS, font.underline_width, 50.0);
    if source.em() != 1000 {
        let scale = f64::from(source.em()).recip();
        dict.set(FONT_MATRIX, [scale, 0.0, 0.0, scale, 0.0, 0.0]);
    }
    dict.set(FONT_BBOX, bounds.sides().map(f64::from));
    let postscript = &font.postscript;
    if let Some(id) = postscript.unique_id.filter(|&id| postscript.use_unique_id && id > 0) {
        dict.set(UNIQUE_ID, [id.into()]);
    }
    let xuid = postscript.xuid.as_deref().filter(|_| postscript.use_xuid).and_then(numbers);
    if let Some(xuid) = xuid.filter(|xuid| (1..=16).contains(&xuid.len())) {
        dict.set(XUID, xuid);
    }
    dict
}

/// CFF strings are ASCII; `name` has the full text.
fn ascii(text: &str) -> String {
    text.replace('©', "(c)").replace(|character: char| !character.is_ascii(), "?")
}
