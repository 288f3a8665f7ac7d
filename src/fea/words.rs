//! Keywords, and what may be written as a name or a tag.

use rustc_hash::FxHashMap;

use crate::font::{Name, Tag};
use crate::layout::{GlyphId, GlyphList};

pub(super) const AALT: Tag = Tag::new(b"aalt");
pub(super) const SIZE: Tag = Tag::new(b"size");
pub(super) const GDEF: Tag = Tag::new(b"GDEF");

/// The keywords that start a statement about layout.
const STATEMENTS: &str = "Attach Character GlyphClassDef LigatureCaretByIndex LigatureCaretByPos anchorDef anon \
    anonymous cvParameters enum enumerate feature featureNames ignore include language languagesystem lookup \
    lookupflag markClass name nameid parameters pos position reversesub rsub script sizemenuname sub substitute \
    subtable table valueRecordDef";

/// The keywords that start a statement in a table block or in `cvParameters`.
const FIELDS: &str = "Ascender CapHeight CaretOffset CodePageRange Descender FSType FamilyClass FeatUILabelNameID \
    FeatUITooltipTextNameID FontRevision HorizAxis.BaseScriptList HorizAxis.BaseTagList HorizAxis.MinMax LineGap \
    LowerOpSize Panose ParamUILabelNameID SampleTextNameID TypoAscender TypoDescender TypoLineGap UnicodeRange \
    UpperOpSize Vendor VertAdvanceY VertAxis.BaseScriptList VertAxis.BaseTagList VertAxis.MinMax VertOriginY \
    VertTypoAscender VertTypoDescender VertTypoLineGap WeightClass WidthClass XHeight winAscent winDescent";

/// The other words that some compiler reserves.
const RESERVED: &str = "BASE GDEF IgnoreBaseGlyphs IgnoreLigatures IgnoreMarks MarkAttachmentType NULL RightToLeft \
    STAT UseMarkFilteringSet anchor base by caret conditionset contour contourpoint cursive device excludeDFLT \
    exclude_dflt from head hhea includeDFLT include_dflt ligComponent ligature mark required useExtension variation \
    vhea vmtx";

/// The keywords that start a statement.
pub(super) fn openers() -> impl Iterator<Item = &'static str> {
    STATEMENTS.split(' ').chain(FIELDS.split(' '))
}

pub(super) fn is_opener(word: &str) -> bool {
    openers().any(|opener| opener == word)
}

pub(super) fn keywords() -> impl Iterator<Item = &'static str> {
    openers().chain(RESERVED.split(' '))
}

/// Whether every compiler takes the character after the first of a name.
pub(super) fn is_word_part(character: char) -> bool {
    character.is_ascii_alphanumeric() || "_.-+*:^~!/".contains(character)
}

/// Whether a name may start with the character, with no backslash before it.
pub(super) fn is_word_start(character: char) -> bool {
    is_word_part(character) && !matches!(character, '0'..='9' | '-' | '/')
}

/// Whether a glyph of this name can be written. A backslash does not help a digit: that makes a CID.
pub(super) fn is_glyph_name(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit()) && name.chars().all(is_word_part)
}

/// The word that `text` starts with.
pub(super) fn first_word(text: &str) -> &str {
    text.split(|character| !is_word_part(character)).next().unwrap_or_default()
}

/// A tag without its padding.
pub(super) fn tag_text(tag: Tag) -> String {
    tag.to_string().trim_end_matches(' ').to_owned()
}

/// Whether the tag can be written.
pub(super) fn is_tag(tag: Tag) -> bool {
    let text = tag_text(tag);
    text.starts_with(is_word_start) && text.chars().all(is_word_part)
}

/// The name that stands for a CID.
pub(super) fn cid_name(cid: u16) -> String {
    format!("cid{cid:05}")
}

/// The inverse of [`cid_name`].
pub(super) fn cid_of(name: &str) -> Option<u16> {
    name.strip_prefix("cid").filter(|digits| digits.len() == 5 && !digits.starts_with('+'))?.parse().ok()
}

/// The glyphs that a generated font may have and its source lack.
pub(super) const GENERATED_GLYPHS: [&str; 3] = [".notdef", ".null", "nonmarkingreturn"];

/// What fontTools calls each glyph that repeats an earlier one's name: `a.1`, `a.2` and so on.
pub(super) fn repeated_names(glyphs: &GlyphList, by_name: &FxHashMap<&str, GlyphId>) -> Vec<(Name, GlyphId)> {
    if by_name.len() == glyphs.len() {
        return Vec::new();
    }
    let mut counts = FxHashMap::<_, usize>::default();
    let repeats = glyphs.ids().filter(|&id| by_name.get(glyphs.name(id).as_str()) != Some(&id));
    let rename = |id| {
        let (name, count) = (glyphs.name(id), counts.entry(glyphs.name(id)).or_default());
        loop {
            *count += 1;
            let numbered = format!("{name}.{count}");
            if !by_name.contains_key(numbered.as_str()) {
                return (numbered.into(), id);
            }
        }
    };
    repeats.map(rename).collect()
}
