//! TrueType instructions as FontForge spells them: one name or pushed number on each line.

use std::fmt::Write;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// The names of the opcodes from 0 on. Those of the rest follow a pattern.
const FIRST_NAMES: &str = "\
    SVTCA[y-axis] SVTCA[x-axis] SPVTCA[y-axis] SPVTCA[x-axis] SFVTCA[y-axis] SFVTCA[x-axis] SPVTL[parallel] \
    SPVTL[orthog] SFVTL[parallel] SFVTL[orthog] SPVFS SFVFS GPV GFV SFVTPV ISECT SRP0 SRP1 SRP2 SZP0 SZP1 SZP2 SZPS \
    SLOOP RTG RTHG SMD ELSE JMPR SCVTCI SSWCI SSW DUP POP CLEAR SWAP DEPTH CINDEX MINDEX ALIGNPTS Unknown28 UTP \
    LOOPCALL CALL FDEF ENDF MDAP[no-rnd] MDAP[rnd] IUP[y] IUP[x] SHP[rp2] SHP[rp1] SHC[rp2] SHC[rp1] SHZ[rp2] \
    SHZ[rp1] SHPIX IP MSIRP[no-rp0] MSIRP[rp0] ALIGNRP RTDG MIAP[no-rnd] MIAP[rnd] NPUSHB NPUSHW WS RS WCVTP RCVT \
    GC[cur] GC[orig] SCFS MD[grid] MD[orig] MPPEM MPS FLIPON FLIPOFF DEBUG LT LTEQ GT GTEQ EQ NEQ ODD EVEN IF EIF \
    AND OR NOT DELTAP1 SDB SDS ADD SUB DIV MUL ABS NEG FLOOR CEILING ROUND[Grey] ROUND[Black] ROUND[White] \
    ROUND[Undef4] NROUND[Grey] NROUND[Black] NROUND[White] NROUND[Undef4] WCVTF DELTAP2 DELTAP3 DELTAC1 DELTAC2 \
    DELTAC3 SROUND S45ROUND JROT JROF ROFF Unknown7B RUTG RDTG SANGW AA FLIPPT FLIPRGON FLIPRGOFF Unknown83 \
    Unknown84 SCANCTRL SDPVTL[parallel] SDPVTL[orthog] GETINFO IDEF ROLL MAX MIN SCANTYPE INSTCTRL";

static NAMES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let mut first = FIRST_NAMES.split(' ');
    (0..=u8::MAX).map(|opcode| first.next().map_or_else(|| patterned_name(opcode), str::to_owned)).collect()
});

static OPCODES: LazyLock<FxHashMap<&[u8], u8>> =
    LazyLock::new(|| NAMES.iter().map(String::as_bytes).zip(0..=u8::MAX).rev().collect());

fn patterned_name(opcode: u8) -> String {
    match opcode {
        0xb0..=0xb7 => format!("PUSHB_{}", opcode - 0xaf),
        0xb8..=0xbf => format!("PUSHW_{}", opcode - 0xb7),
        0xc0.. => {
            let name = if opcode < 0xe0 { "MDRP" } else { "MIRP" };
            let flag = |bit: u8, word| if opcode & bit == 0 { "" } else { word };
            match ["grey", "black", "white"].get(usize::from(opcode & 3)) {
                Some(color) => format!("{name}[{}{}{}{color}]", flag(16, "rp0,"), flag(8, "min,"), flag(4, "rnd,")),
                None => format!("{name}{:02x}", opcode & 0x1f),
            }
        }
        _ => format!("Unknown{opcode:02X}"),
    }
}

/// The numbers that follow an opcode.
#[derive(Clone, Copy, Default)]
struct Push {
    /// `None` while the next byte is the count.
    count: Option<u8>,
    words: bool,
}

impl Push {
    fn after(opcode: u8) -> Self {
        match opcode {
            0x40 | 0x41 => Self { count: None, words: opcode == 0x41 },
            0xb0..=0xbf => Self { count: Some((opcode & 7) + 1), words: opcode >= 0xb8 },
            _ => Self { count: Some(0), words: false },
        }
    }
}

/// The bytecode of `text`; on failure, the offset of the word that is wrong and what was expected there.
pub(super) fn assemble(text: &str) -> Result<Vec<u8>, (usize, &'static str)> {
    let (mut code, mut push) = (Vec::with_capacity(text.len() / 4), Push::after(0));
    for word in text.split_ascii_whitespace() {
        let fault = |expected| (word.as_ptr().addr() - text.as_ptr().addr(), expected);
        let byte = || word.parse::<u8>().map_err(|_| fault("a number from 0 to 255"));
        match push.count {
            Some(0) => {
                let opcode = opcode(word).ok_or_else(|| fault("an instruction"))?;
                code.push(opcode);
                push = Push::after(opcode);
            }
            Some(count) => {
                if push.words {
                    let number = word.parse::<i16>().or_else(|_| word.parse::<u16>().map(u16::cast_signed));
                    code.extend(number.map_err(|_| fault("a number from -32768 to 32767"))?.to_be_bytes());
                } else {
                    code.push(byte()?);
                }
                push.count = Some(count - 1);
            }
            None => {
                push.count = Some(byte()?);
                code.extend(push.count);
            }
        }
    }
    code.shrink_to_fit();
    if push.count == Some(0) { Ok(code) } else { Err((text.len(), "a number to push")) }
}

fn opcode(word: &str) -> Option<u8> {
    OPCODES.get(word.as_bytes()).copied().or_else(|| {
        if let Some(opcode) = NAMES.iter().position(|name| name.eq_ignore_ascii_case(word)) {
            return u8::try_from(opcode).ok();
        }
        // Apple's form has the flags in binary: `MDRP[10100]`.
        let (name, flags) = word.strip_suffix(']')?.split_once('[')?;
        let first = NAMES.iter().position(|known| known.split_once('[').is_some_and(|(stem, _)| stem == name))?;
        u8::try_from(first).ok()?.checked_add(u8::from_str_radix(flags, 2).ok().filter(|&flags| flags < 32)?)
    })
}

/// The lines that spell `code`; `None` if FontForge would not read them back as the same bytes.
pub(super) fn disassemble(code: &[u8]) -> Option<String> {
    let (mut text, mut bytes) = (String::with_capacity(code.len() * 6), code.iter().copied());
    while let Some(opcode) = bytes.next() {
        // FontForge has no name of its own for the last opcode.
        text.push_str(NAMES.get(usize::from(opcode)).filter(|_| opcode != u8::MAX)?);
        text.push('\n');
        let push = Push::after(opcode);
        let count = match push.count {
            Some(count) => count,
            None => bytes.next().inspect(|count| _ = writeln!(text, " {count}"))?,
        };
        for _ in 0..count {
            let first = bytes.next()?;
            let number = if push.words { i16::from_be_bytes([first, bytes.next()?]) } else { first.into() };
            writeln!(text, " {number}").ok()?;
        }
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_numbers_go_both_ways() {
        let text = "NPUSHW\n 1\n -2\nPUSHB_2\n 0\n 255\nINSTCTRL\nMIRP[rp0,min,rnd,black]\nMDRP0b\n";
        let code = [0x41, 1, 0xff, 0xfe, 0xb1, 0, 255, 0x8e, 0xfd, 0xcb];
        assert_eq!(assemble(text).unwrap(), code);
        assert_eq!(disassemble(&code).unwrap(), text);
        assert_eq!(assemble("mppem MDRP[10100]").unwrap(), [0x4b, 0xd4]);
    }

    #[test]
    fn a_push_that_is_cut_short_has_no_text() {
        assert_eq!(disassemble(&[0xb1, 0]), None);
        assert_eq!(assemble("PUSHB_2 1 CALL").unwrap_err().0, 10);
    }
}
