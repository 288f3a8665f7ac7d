//! From one parsed statement to its part of the tree.

use super::grammar::Rule;
use super::node::{Node, Parts, Read};
use super::{rule, table};
use crate::fea::strings::{self, MACINTOSH, WINDOWS};
use crate::fea::syntax::{Flags, Header, Kind, NameBlock};
use crate::font::Tag;
use crate::layout::LocalName;

/// What one call of the parser yields.
pub(super) enum Item {
    Statement(Kind),
    Open(Header),
    Close {
        label: String,
        terminated: bool,
    },
    Include(String),
    /// A lone semicolon, or an anonymous block, which is meant for another program.
    Nothing,
}

pub(super) fn item(node: Node) -> Read<Item> {
    let (rule, mut parts) = (node.rule(), node.clone().parts());
    Ok(match rule {
        Rule::feature => {
            let tag = parts.seek(Rule::tag)?.tag()?;
            opening(parts).map_or(Item::Statement(Kind::FeatureReference(tag)), |extension| {
                Item::Open(Header::Feature { tag, extension })
            })
        }
        Rule::lookup => {
            let name = parts.seek(Rule::label)?.word();
            match opening(parts) {
                Some(extension) => Item::Open(Header::Lookup { name, extension }),
                None => Item::Statement(Kind::LookupReference(name)),
            }
        }
        Rule::table => Item::Open(Header::Table(table::tag(&parts.seek(Rule::tag)?)?)),
        Rule::name_block => {
            let keyword = parts.expect()?.text();
            let block = NameBlock::ALL.into_iter().find(|block| block.keyword() == keyword);
            Item::Open(Header::Names(block.unwrap_or(NameBlock::StylisticSet)))
        }
        Rule::close => Item::Close {
            label: parts.eat(Rule::label).map_or("", |label| label.text()).to_owned(),
            terminated: parts.eat(Rule::semicolon).is_some(),
        },
        Rule::include => Item::Include(parts.seek(Rule::file_name)?.enclosed().trim().to_owned()),
        Rule::anonymous | Rule::semicolon => Item::Nothing,
        _ => Item::Statement(statement(rule, parts)?),
    })
}

/// If the rest opens a block, whether it says `useExtension`.
fn opening(mut parts: Parts) -> Option<bool> {
    let extension = parts.eat(Rule::USE_EXTENSION).is_some();
    parts.eat(Rule::open_brace).map(|_| extension)
}

fn statement(rule: Rule, mut parts: Parts) -> Read<Kind> {
    Ok(match rule {
        Rule::substitution => rule::substitution(parts)?,
        Rule::position => rule::position(parts)?,
        Rule::attachment => rule::attachment(parts)?,
        Rule::cursive => rule::cursive(parts)?,
        Rule::ignore => rule::ignore(parts)?,
        Rule::class_definition => {
            let name = parts.expect()?.word();
            parts.next();
            Kind::Class(name, rule::glyphs(parts.expect()?)?)
        }
        Rule::mark_class => {
            parts.next();
            let marks = Box::new((rule::glyphs(parts.expect()?)?, rule::anchor(parts.expect()?)?));
            Kind::MarkClass(parts.expect()?.word(), marks)
        }
        Rule::anchor_definition => {
            let anchor = rule::coordinates(parts.seek(Rule::coordinates)?)?;
            Kind::AnchorDefinition(parts.expect()?.word(), anchor)
        }
        Rule::value_definition => {
            parts.next();
            let value = rule::value(parts.expect()?)?;
            Kind::ValueDefinition(parts.expect()?.word(), value)
        }
        Rule::language_system => {
            Kind::LanguageSystem { script: parts.seek(Rule::tag)?.script()?, language: parts.expect()?.language()? }
        }
        Rule::script => Kind::Script(parts.seek(Rule::tag)?.script()?),
        Rule::language => language(parts)?,
        Rule::lookup_flag => Kind::LookupFlag(Box::new(flags(parts)?)),
        Rule::subtable => Kind::Subtable,
        Rule::name => Kind::Name(local_name(parts.seek(Rule::local_name)?)?),
        Rule::size_name => Kind::SizeName(local_name(parts.seek(Rule::local_name)?)?),
        Rule::size_parameters => size_parameters(parts)?,
        Rule::character => {
            const LARGEST: u32 = 0xff_ffff;
            let number = parts.seek(Rule::number)?;
            let character = number.id().ok().filter(|&character| character <= LARGEST);
            Kind::Character(character.ok_or_else(|| number.out_of_range((0, LARGEST.into())))?)
        }
        _ => table::statement(rule, parts)?,
    })
}

fn language(mut parts: Parts) -> Read<Kind> {
    let keyword = parts.expect()?;
    let languages: Vec<_> =
        std::iter::from_fn(|| parts.eat(Rule::language_tag)).map(|tag| tag.language()).collect::<Read<_>>()?;
    if languages.len() > 1 && languages.contains(&Tag::DEFAULT_LANGUAGE) {
        return Err(keyword
            .fault("fea::bad_tag", "`dflt` is listed with other languages")
            .help("give `dflt` a statement of its own"));
    }
    let exclude_default = parts.eat(Rule::EXCLUDE_DEFAULT).is_some();
    Ok(Kind::Language { languages, exclude_default, required: parts.any(|node| node.rule() == Rule::REQUIRED) })
}

fn flags(mut parts: Parts) -> Read<Flags> {
    let mut flags = Flags::default();
    while let Some(node) = parts.next() {
        let repeated = match node.rule() {
            Rule::number => {
                flags.bits = node.integer()?;
                false
            }
            Rule::SWITCH => {
                let bit = Flags::SWITCHES.iter().position(|&switch| switch == node.text()).map_or(0, |at| 1 << at);
                let before = flags.bits;
                flags.bits |= bit;
                flags.bits == before
            }
            Rule::MARK_ATTACHMENT_TYPE => flags.mark_class.replace(rule::glyphs(parts.expect()?)?).is_some(),
            Rule::USE_MARK_FILTERING_SET => flags.mark_set.replace(rule::glyphs(parts.expect()?)?).is_some(),
            _ => false,
        };
        if repeated {
            return Err(node.fault("fea::duplicate", format!("`{}` is given twice", node.text())).help("remove one"));
        }
    }
    Ok(flags)
}

fn size_parameters(mut parts: Parts) -> Read<Kind> {
    let design_size = parts.seek(Rule::number)?.decipoints()?;
    let subfamily = parts.integer()?;
    let range = match parts.eat(Rule::number) {
        Some(start) => (start.decipoints()?, parts.expect()?.decipoints()?),
        None if subfamily == 0 => (0, 0),
        None => {
            let fault = parts.expect()?.fault("fea::syntax", "the subfamily has no range of sizes");
            return Err(fault.help("add the smallest and the largest size"));
        }
    };
    Ok(Kind::SizeParameters { design_size, subfamily, range })
}

pub(super) fn local_name(node: Node) -> Read<LocalName> {
    let mut parts = node.parts();
    let mut platform = WINDOWS;
    if let Some(number) = parts.eat(Rule::number) {
        platform = number.id()?;
        if !matches!(platform, MACINTOSH | WINDOWS) {
            let fault = number.fault("fea::bad_number", format!("a name cannot have the platform {platform}"));
            return Err(fault.help("write 3 for Windows or 1 for Macintosh"));
        }
    }
    let (encoding, language) = match parts.eat(Rule::number) {
        Some(encoding) => (encoding.id()?, parts.expect()?.id()?),
        None => strings::default_ids(platform),
    };
    let string = parts.expect()?;
    let text = strings::unescape(string.enclosed(), platform, encoding).ok_or_else(|| {
        string
            .fault("fea::bad_string", format!("the text is not valid in encoding {encoding} of platform {platform}"))
            .help("check its escapes; a name for Windows (platform 3) can hold any character")
    })?;
    Ok(LocalName { platform, encoding, language, text })
}
