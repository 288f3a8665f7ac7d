//! Laying blocks out so that every offset reaches its target.
//!
//! The table grows from its end to its start, a subtable at a time, so a block's targets are placed before it is. A
//! block that is already there is shared if it is in reach, and written again if it is not. This takes linear time and
//! cannot fail on a subtable that fits alone, which the general packer of write-fonts does not promise.

use rustc_hash::FxHashSet;

use super::graph::{BlockId, Graph, REACH, TooLarge};

/// Packs a table. `far` are the subtables behind 32-bit offsets and `near` the others; `header` leads to them all.
pub(super) fn pack(graph: &mut Graph, header: BlockId, near: &[BlockId], far: &[BlockId]) -> Result<Vec<u8>, TooLarge> {
    let mut packer = Packer { reversed: Vec::new(), starts: vec![0; graph.len()], graph };
    let mut subtables = FxHashSet::default();
    for group in [far, near] {
        let group_start = packer.reversed.len();
        for &subtable in group.iter().rev() {
            if packer.starts[subtable.index()] <= group_start {
                packer.place_subtable(subtable)?;
            }
            subtables.insert(subtable);
        }
    }
    let top = packer.graph.walk(&[header], |id| subtables.contains(&id));
    top.into_iter().try_for_each(|id| packer.place(id))?;
    packer.reversed.reverse();
    Ok(packer.reversed)
}

struct Packer<'a> {
    graph: &'a mut Graph,
    /// The table so far, last byte first.
    reversed: Vec<u8>,
    /// How far before the table's end the latest copy of each block starts; 0 if there is none.
    starts: Vec<usize>,
}

impl Packer<'_> {
    fn place_subtable(&mut self, root: BlockId) -> Result<(), TooLarge> {
        let length = self.reversed.len();
        // Copies that start after this are in reach of every block of the subtable, however few are shared.
        let horizon = (length + self.graph.size(&[root])).saturating_sub(REACH).min(length);
        let blocks = self.graph.walk(&[root], |id| id != root && self.starts[id.index()] > horizon);
        blocks.into_iter().try_for_each(|id| self.place(id))
    }

    fn place(&mut self, id: BlockId) -> Result<(), TooLarge> {
        let block = self.graph.block(id);
        if block.overflowed {
            return Err(TooLarge);
        }
        let end = self.reversed.len();
        self.reversed.extend_from_slice(&block.bytes);
        let start = self.reversed.len();
        let bytes = &mut self.reversed[end..];
        for link in &block.links {
            let offset = start - self.starts[link.target.index()];
            let field = &mut bytes[link.at..];
            if link.wide {
                field[..4].copy_from_slice(&u32::try_from(offset).or(Err(TooLarge))?.to_be_bytes());
            } else {
                field[..2].copy_from_slice(&u16::try_from(offset).or(Err(TooLarge))?.to_be_bytes());
            }
        }
        bytes.reverse();
        self.starts[id.index()] = start;
        Ok(())
    }
}
