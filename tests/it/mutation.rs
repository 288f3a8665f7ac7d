//! Damaged copies of every fixture never panic. The damage is seeded, so a failure repeats.

use crate::exercise::exercise;
use crate::support::fixture;

/// Copies of each fixture. `SFDKIT_MUTATIONS=2000` makes a long run of it.
fn rounds() -> usize {
    std::env::var("SFDKIT_MUTATIONS").map_or(12, |count| count.parse().unwrap())
}

const NUMBERS: [&str; 12] =
    ["0", "-1", "1", "255", "32767", "-32768", "65535", "65536", "2147483647", "-2147483648", "4294967295", "1e300"];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.0 >> 32) * bound as u64) >> 32) as usize
    }
}

/// Most damage keeps the syntax whole, so that it reaches the emitters.
fn damage(bytes: &mut Vec<u8>, random: &mut Random) {
    let at = random.below(bytes.len());
    let line = |at: usize| {
        let is_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        bytes[..at].iter().rposition(is_end).unwrap_or(0)..bytes[at..].iter().position(is_end).map_or(at, |n| at + n)
    };
    match random.below(10) {
        0 => bytes.truncate(at + 1),
        1 | 2 => bytes[at] = [0, 0xff, 0x7f, 0x80, random.below(256) as u8][random.below(5)],
        3 => drop(bytes.drain(line(at))),
        4 => {
            let (copy, to) = (bytes[line(at)].to_vec(), line(random.below(bytes.len())).start);
            bytes.splice(to..to, copy);
        }
        _ => {
            let start = bytes[at..].iter().position(u8::is_ascii_digit).map_or(at, |skipped| at + skipped);
            let length = bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            bytes.splice(start..start + length, NUMBERS[random.below(NUMBERS.len())].bytes());
        }
    }
}

fn survives(name: &str, clean: &[u8]) -> Vec<String> {
    let extension = name.rsplit('.').next().unwrap();
    let panics = |&round: &usize| {
        let (mut bytes, mut random) = (clean.to_vec(), Random(round as u64 * 7919 + clean.len() as u64));
        (0..=random.below(2)).for_each(|_| damage(&mut bytes, &mut random));
        std::panic::catch_unwind(|| exercise(extension, &bytes)).is_err()
    };
    (0..rounds()).filter(panics).map(|round| format!("{name}, round {round}")).collect()
}

#[test]
fn damaged_fixtures_never_panic() {
    let mut panics = Vec::new();
    for path in std::fs::read_dir(fixture("")).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_file() && sfdkit::Format::from_path(&path).is_some() {
            panics.extend(survives(path.file_name().unwrap().to_str().unwrap(), &std::fs::read(&path).unwrap()));
        }
    }
    assert_eq!(panics, [""; 0]);
}

#[test]
fn damaged_binaries_never_panic() {
    let (document, _) = sfdkit::open(fixture("Sampler.sfd")).unwrap();
    let built = |name| survives(name, document.export(name, &Default::default()).unwrap().bytes().unwrap());
    assert_eq!(["Sampler.ttf", "Sampler.otf"].map(built).concat(), [""; 0]);
}
