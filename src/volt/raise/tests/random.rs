//! Whatever the rules, a project shapes the same or is warned of.

use super::super::runs::Random;
use super::attachment::attachment;
use super::pairs::{class_pairs, glyph_pairs};
use super::*;

/// `SFDKIT_SEEDS=20000` makes a long run of it.
fn seeds() -> std::ops::Range<usize> {
    0..std::env::var("SFDKIT_SEEDS").map_or(60, |count| count.parse().unwrap())
}

struct Maker(Random);

impl Maker {
    fn new(seed: usize) -> Self {
        let mut random = Random::default();
        (0..seed * 97).for_each(|_| _ = random.below(2));
        Self(random)
    }

    fn choose<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.0.below(choices.len())].clone()
    }

    fn positions(&mut self, counts: &[usize]) -> String {
        (0..self.choose(counts)).map(|_| self.choose(&["a ", "a ", "b ", "c ", "m ", "ab ", "bc ", "abcm "])).collect()
    }

    fn layout(&mut self, kind: TableKind, nested: &[Rules]) -> Layout {
        let mut rules = Vec::new();
        for _ in 0..=self.0.below(3) {
            let (before, input) = (self.positions(&[0, 0, 1, 2]), self.positions(&[1, 1, 2, 2, 3]));
            let pattern = format!("{before}|{input}|{}", self.positions(&[0, 0, 1]));
            let length = input.split_whitespace().count();
            let calls: Vec<_> = (0..self.choose(&[0, 1, 1, 1, 2, 2]))
                .map(|_| (self.0.below(length) as u16, 1 + self.0.below(3)))
                .collect();
            rules.push(rule(&pattern, &calls));
        }
        let flags = self.choose(&[0, 0, 0, 8, 0x10]);
        let nested =
            [(); 3].map(|()| flagged(self.choose(&[flags, flags, flags, 0, 8]), lookup([self.choose(nested)])));
        layout(kind, std::iter::once(flagged(flags, context(rules))).chain(nested))
    }
}

/// The lookups on one line, with letters for glyph ids.
fn describe(table: &Table) -> String {
    let lookups =
        table.lookups.iter().map(|lookup| format!("{:#x} {:?}", lookup.flags.bits(), lookup.subtables[0].rules));
    let text = LETTERS.chars().fold(lookups.collect::<Vec<_>>().join("; "), |text, letter| {
        text.replace(&format!("{:?}", id(letter)), &letter.to_string())
    });
    ["GlyphSet", "LookupCall", "LookupId", "ContextRule", "Ligature ", ", place: Place()"]
        .iter()
        .fold(text, |text, noise| text.replace(noise, ""))
}

fn check(kind: TableKind, nested: &[Rules]) {
    let (mut told, mut silent) = (0, Vec::new());
    for seed in seeds() {
        let layout = Maker::new(seed).layout(kind, nested);
        let written = write(&layout);
        if written.is_warned() {
            told += 1;
        } else if let Some(run) = written.difference(&layout, "abcm", 5) {
            silent.push(format!("seed {seed}, run {run}: {}", describe(layout.table(kind))));
        }
    }
    assert!(silent.is_empty(), "differences with no warning:\n{}", silent.join("\n"));
    assert!(told * 3 < seeds().len(), "{told} were not exact");
}

#[test]
fn substitutions_in_context() {
    let singles = ["a>A b>B", "a>b b>a", "a>c b>c c>C", "m>M a>m"].map(single);
    let others =
        [multiple("a>bc"), multiple("b>Bm c>ca"), ligature("ab>A"), ligature("abc>L ab>c bc>B"), ligature("am>B ca>A")];
    check(TableKind::Gsub, &[&singles[..], &others].concat());
}

#[test]
fn positioning_in_context() {
    let marks = Rules::MarkToBase(attachment("m", &[('a', &[10]), ('b', &[20])]));
    let pairs =
        [glyph_pairs(&[("ab", 3), ("aa", 0), ("bc", 7)], false), class_pairs("a bc", "a", &[(0, 0, 9), (1, 1, 11)])];
    check(TableKind::Gpos, &[&[widen("ab", 100), widen("bcm", 1000), widen("a", 20), marks][..], &pairs].concat());
}
