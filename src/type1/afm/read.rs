//! Reads an AFM file, a line at a time.

use std::sync::Arc;

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;
use rustc_hash::FxHashMap;

use super::{Character, KernPair, Metrics};
use crate::font::Name;
use crate::limits;
use crate::report::{Diagnostic, Place, Result, Source, Warnings};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/afm.pest"]
struct Grammar;

/// The format allows 255 characters, which real notices exceed.
const LINE_BYTES: usize = 1 << 16;

impl Metrics {
    pub fn read(source: &Arc<Source>, warnings: &mut Warnings) -> Result<Self> {
        if source.text.split(['\r', '\n']).filter(|line| !line.is_empty()).nth(limits::AFM_LINES).is_some() {
            let fault =
                Diagnostic::error("limit::count", format!("the file has more than {} lines", limits::AFM_LINES));
            return Err(fault.help("check that this is an AFM").into());
        }
        let (mut reader, mut end) = (Reader::default(), 0);
        for line in source.text.split_inclusive(['\r', '\n']) {
            let (start, text) = (end, line.trim_end());
            end += line.len();
            if text.is_empty() {
                continue;
            }
            let place = source.place(start..start + text.len());
            reader.check_limits(text).map_err(|fault| fault.at(&place))?;
            let parsed = Grammar::parse(Rule::line, text).map_err(|error| {
                let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
                syntax_error(text).at(&source.place(start + at..start + at))
            })?;
            parsed.for_each(|statement| reader.statement(statement, &place));
            match reader.metrics.entries.contains_key("StartFontMetrics") {
                true if reader.metrics.entries.contains_key("EndFontMetrics") => return Ok(reader.metrics),
                true => {}
                false if text.trim_start().starts_with("Comment") => {}
                false => return Err(not_an_afm().at(&place).into()),
            }
        }
        if reader.metrics.entries.is_empty() {
            return Err(not_an_afm().into());
        }
        let cut_short = Diagnostic::warning("afm::early_end", "the file ends without `EndFontMetrics`");
        warnings.push(cut_short.at(&source.place(end..end)).help("check that it is whole: kerning may be missing"));
        Ok(reader.metrics)
    }
}

fn not_an_afm() -> Diagnostic {
    Diagnostic::error("afm::header", "the file does not begin with `StartFontMetrics`")
        .help("check that this is an AFM")
}

fn syntax_error(line: &str) -> Diagnostic {
    let (what, example) = match line.trim_start().starts_with('K') {
        true => ("kerning pair", "KPX A V -80"),
        false => ("character", "C 102 ; WX 333 ; N f ; L i fi ;"),
    };
    Diagnostic::error("afm::syntax", format!("this {what} cannot be read")).help(format!("write it as in `{example}`"))
}

#[derive(Default)]
struct Reader {
    metrics: Metrics,
    names_by_code: FxHashMap<u32, Name>,
    /// The pairs being read are for vertical writing.
    vertical: bool,
}

impl Reader {
    fn check_limits(&self, line: &str) -> Result<(), Diagnostic> {
        let Metrics { entries, characters, pairs } = &self.metrics;
        let (code, message) = if line.len() > LINE_BYTES {
            ("limit::line_length", format!("the line has more than {LINE_BYTES} bytes"))
        } else if entries.len() + characters.len() > limits::GLYPHS {
            ("limit::glyphs", format!("the file lists more than {} characters", limits::GLYPHS))
        } else if pairs.len() > limits::AFM_PAIRS {
            ("limit::kerning", format!("the file lists more than {} kerning pairs", limits::AFM_PAIRS))
        } else {
            return Ok(());
        };
        Err(Diagnostic::error(code, message).help("check that this is an AFM"))
    }

    fn statement(&mut self, statement: Pair<Rule>, place: &Place) {
        match statement.as_rule() {
            Rule::character => self.character(statement, place),
            Rule::kern_pair => self.kern_pair(statement, place),
            Rule::entry => {
                let mut parts = statement.into_inner().map(|part| part.as_str());
                let (key, text) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
                if key.starts_with("StartKernPairs") {
                    self.vertical = key == "StartKernPairs1";
                }
                self.metrics.entries.entry(key.into()).or_insert_with(|| text.to_owned());
            }
            _ => {}
        }
    }

    fn character(&mut self, statement: Pair<Rule>, place: &Place) {
        let mut character = Character { place: place.clone(), ..Character::default() };
        for field in statement.into_inner() {
            let rule = field.as_rule();
            let values: Vec<_> = field.into_inner().map(|value| value.as_str()).collect();
            match (rule, &values[..]) {
                (Rule::code, [code]) => character.code = code.parse().ok(),
                (Rule::hex_code, [code]) => character.code = hexadecimal(code),
                (Rule::width, [_, width, ..]) => character.width = number(width),
                (Rule::glyph, &[name]) => character.name = name.into(),
                (Rule::ligature, &[next, ligature]) => character.ligatures.push([next.into(), ligature.into()]),
                _ => {}
            }
        }
        if let Some(code) = character.code {
            if character.name.is_empty() {
                character.name = format!("char{code}").into();
            }
            self.names_by_code.insert(code, character.name.clone());
        }
        self.metrics.characters.extend(Some(character).filter(|character| !character.name.is_empty()));
    }

    fn kern_pair(&mut self, statement: Pair<Rule>, place: &Place) {
        let values: Vec<_> = statement.into_inner().map(|value| value.as_str()).collect();
        let [key, first, second, value, ref rest @ ..] = values[..] else { return };
        let coded = |word| hexadecimal(word).and_then(|code| self.names_by_code.get(&code));
        let glyphs = [first, second].map(|word| coded(word).cloned().unwrap_or_else(|| word.into()));
        let (x, y) =
            if key == "KPY" { (0.0, number(value)) } else { (number(value), rest.first().map_or(0.0, |y| number(y))) };
        self.metrics.pairs.push(KernPair { glyphs, x, y, vertical: self.vertical, place: place.clone() });
    }
}

/// The grammar has checked the digits.
fn number(digits: &str) -> f64 {
    digits.parse().unwrap_or_default()
}

fn hexadecimal(word: &str) -> Option<u32> {
    u32::from_str_radix(word.strip_prefix('<')?.strip_suffix('>')?, 16).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(lines: &str) -> Result<Metrics> {
        Metrics::read(&Source::new("a.afm", format!("StartFontMetrics 4.1\n{lines}\nEndFontMetrics")), &mut Vec::new())
    }

    #[test]
    fn fields_come_in_any_order_and_unknown_ones_are_passed_over() {
        let metrics = read("CH <4c>;N L;B 0 0 1 1; W0X 556.5 ; Local 1 ;L N W\nCC Aacute 2 ; PCC A 0 0 ;").unwrap();
        let (name, ligatures) = ("L".into(), vec![["N".into(), "W".into()]]);
        assert_eq!(
            metrics.characters,
            [Character { code: Some(76), width: 556.5, name, ligatures, ..Character::default() }]
        );
    }

    #[test]
    fn pairs_come_by_name_or_by_code() {
        let metrics = read("C 65 ; N A ;\nKPX A V -80\nKPY A V 5\nKP A V 1 2\nKPH <41> <0041> -.5 0").unwrap();
        let pairs: Vec<_> = metrics.pairs.iter().map(|pair| (pair.glyphs[1].as_str(), pair.x, pair.y)).collect();
        assert_eq!(pairs, [("V", -80.0, 0.0), ("V", 0.0, 5.0), ("V", 1.0, 2.0), ("A", -0.5, 0.0)]);
    }

    #[test]
    fn a_malformed_line_is_an_error_at_its_place() {
        for line in ["KPX A -80", "C 65 ; WX wide ; N A ;", "C A ;", "C 1 ; L i ;"] {
            let error = read(line).unwrap_err();
            assert_eq!((error.first().code(), error.first().place().line()), ("afm::syntax", Some(2)), "{line}");
        }
    }
}
