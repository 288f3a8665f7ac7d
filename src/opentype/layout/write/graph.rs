//! A table under construction: blocks of bytes that point at each other. Equal blocks are stored once.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::layout::{GlyphId, GlyphSet};

/// The farthest that a 16-bit offset points.
pub(super) const REACH: usize = u16::MAX as usize;

/// Something that no split brings within 16-bit offsets and counts.
#[derive(Debug)]
pub(super) struct TooLarge;

/// A block's identity: two have the same id exactly if they and all that they point at are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct BlockId(u32);

impl BlockId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An offset field, counted from the start of its block.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Link {
    pub at: usize,
    pub target: BlockId,
    /// 32 bits, not 16.
    pub wide: bool,
}

/// One table of the specification, with its offsets still unknown.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Block {
    pub bytes: Vec<u8>,
    pub links: Vec<Link>,
    /// A count did not fit its field.
    pub overflowed: bool,
}

impl Block {
    /// A block that starts with this field, which is usually its format.
    pub fn new(first: u16) -> Self {
        let mut block = Self { bytes: Vec::with_capacity(24), ..Self::default() };
        block.u16(first);
        block
    }

    pub fn u16(&mut self, value: u16) -> &mut Self {
        self.bytes.extend_from_slice(&value.to_be_bytes());
        self
    }

    pub fn i16(&mut self, value: i16) -> &mut Self {
        self.u16(value.cast_unsigned())
    }

    pub fn raw(&mut self, bytes: &[u8]) -> &mut Self {
        self.bytes.extend_from_slice(bytes);
        self
    }

    /// A count or an index.
    pub fn count(&mut self, count: usize) -> &mut Self {
        self.overflowed |= count > usize::from(u16::MAX);
        self.u16(count as u16)
    }

    pub fn values(&mut self, values: impl IntoIterator<Item = u16>) -> &mut Self {
        values.into_iter().fold(self, Self::u16)
    }

    /// A count, then the glyphs.
    pub fn glyphs(&mut self, glyphs: &[GlyphId]) -> &mut Self {
        self.count(glyphs.len()).values(glyphs.iter().map(|glyph| glyph.0))
    }

    /// A 16-bit offset, which is null for `None`.
    pub fn offset(&mut self, target: impl Into<Option<BlockId>>) -> &mut Self {
        self.links.extend(target.into().map(|target| Link { at: self.bytes.len(), target, wide: false }));
        self.u16(0)
    }

    pub fn offset32(&mut self, target: BlockId) -> &mut Self {
        self.links.push(Link { at: self.bytes.len(), target, wide: true });
        self.raw(&[0; 4])
    }

    /// A count, then the offsets.
    pub fn offsets<T: Copy + Into<Option<BlockId>>>(&mut self, targets: &[T]) -> &mut Self {
        targets.iter().fold(self.count(targets.len()), |block, &target| block.offset(target))
    }
}

#[derive(Default)]
pub(super) struct Graph {
    blocks: IndexSet<Block, FxBuildHasher>,
    /// Each block's size with all below it, shared blocks counted each time; the maximum if a count overflowed.
    weights: Vec<usize>,
    /// The walk that last met each block.
    visits: Vec<u32>,
    walks: u32,
    /// Coverages by the address of their set, which the entry keeps alive. Rules share their sets.
    coverages: FxHashMap<usize, (GlyphSet, BlockId)>,
}

impl Graph {
    pub fn add(&mut self, block: Block) -> BlockId {
        let own = if block.overflowed { usize::MAX } else { block.bytes.len() };
        let weight = block.links.iter().fold(own, |sum, link| sum.saturating_add(self.weights[link.target.index()]));
        let (index, is_new) = self.blocks.insert_full(block);
        if is_new {
            self.weights.push(weight);
            self.visits.push(0);
        }
        BlockId(index as u32)
    }

    /// Adds a block that holds a count and offsets.
    pub fn list(&mut self, targets: &[BlockId]) -> BlockId {
        let mut block = Block::default();
        block.offsets(targets);
        self.add(block)
    }

    pub fn set_coverage(&mut self, set: &GlyphSet) -> BlockId {
        let address = set.as_ptr().addr();
        if let Some(&(_, id)) = self.coverages.get(&address) {
            return id;
        }
        let id = self.coverage(set.iter());
        self.coverages.insert(address, (set.clone(), id));
        id
    }

    pub fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }

    pub fn len(&self) -> usize {
        self.blocks.len()
    }

    /// The roots and all below them, less what `skip` cuts off, each once and after its targets. That is the order in
    /// which they are packed, from the end of the table to its start.
    pub fn walk(&mut self, roots: &[BlockId], skip: impl Fn(BlockId) -> bool) -> Vec<BlockId> {
        self.walks += 1;
        let mut order = Vec::new();
        let mut visits = std::mem::take(&mut self.visits);
        roots.iter().for_each(|&root| self.visit(root, &skip, &mut visits, &mut order));
        self.visits = visits;
        order
    }

    fn visit(&self, id: BlockId, skip: &impl Fn(BlockId) -> bool, visits: &mut [u32], order: &mut Vec<BlockId>) {
        if std::mem::replace(&mut visits[id.index()], self.walks) == self.walks || skip(id) {
            return;
        }
        let targets = self.block(id).links.iter().rev().map(|link| link.target);
        if self.weights[id.index()] <= REACH {
            targets.for_each(|target| self.visit(target, skip, visits, order));
        } else {
            // Only a target's start must be in reach, so the heaviest goes farthest.
            let mut targets: Vec<_> = targets.collect();
            targets.sort_by_key(|target| std::cmp::Reverse(self.weights[target.index()]));
            targets.into_iter().for_each(|target| self.visit(target, skip, visits, order));
        }
        order.push(id);
    }

    pub fn size_of(&self, blocks: &[BlockId]) -> usize {
        blocks.iter().map(|&id| self.block(id).bytes.len()).sum()
    }

    /// The bytes that the roots take with all below them.
    pub fn size(&mut self, roots: &[BlockId]) -> usize {
        let blocks = self.walk(roots, |_| false);
        self.size_of(&blocks)
    }

    /// Whether a subtable that is packed alone has every offset and count in range.
    pub fn fits(&mut self, root: BlockId) -> bool {
        if self.weights[root.index()] <= REACH {
            return true;
        }
        let (mut starts, mut length) = (FxHashMap::default(), 0);
        self.walk(&[root], |_| false).into_iter().all(|id| {
            let block = self.block(id);
            length += block.bytes.len();
            starts.insert(id, length);
            !block.overflowed && block.links.iter().all(|link| length - starts[&link.target] <= REACH)
        })
    }

    /// Encodes the items as one subtable, or as several of consecutive items where one does not fit.
    pub fn split<T>(
        &mut self,
        items: &[T],
        encode: &impl Fn(&mut Self, &[T]) -> BlockId,
    ) -> Result<Vec<BlockId>, TooLarge> {
        if items.is_empty() {
            return Ok(Vec::new());
        }
        let whole = encode(self, items);
        if self.fits(whole) {
            return Ok(vec![whole]);
        }
        if items.len() == 1 {
            return Err(TooLarge);
        }
        // Parts are never quite even, so aim a little below the limit.
        let parts = self.size(&[whole]).div_ceil(REACH * 7 / 8).max(2);
        let mut subtables = Vec::new();
        for part in items.chunks(items.len().div_ceil(parts)) {
            subtables.extend(self.split(part, encode)?);
        }
        Ok(subtables)
    }

    /// Encodes `whole` as one subtable, or else the two halves that `halve` makes of it, and so on.
    pub fn bisect<T>(
        &mut self,
        whole: T,
        encode: impl Fn(&mut Self, &T) -> BlockId,
        halve: impl Fn(&T) -> Option<[T; 2]>,
    ) -> Result<Vec<BlockId>, TooLarge> {
        /// A lookup cannot point at more extension subtables than this.
        const MOST: usize = REACH / 10;
        let (mut pending, mut subtables) = (vec![whole], Vec::new());
        while let Some(part) = pending.pop() {
            let subtable = encode(self, &part);
            if self.fits(subtable) {
                subtables.push(subtable);
            } else {
                pending.extend(halve(&part).filter(|_| subtables.len() < MOST).ok_or(TooLarge)?.into_iter().rev());
            }
        }
        Ok(subtables)
    }
}

/// The two halves of a slice of two or more items.
pub(super) fn halves<T>(items: &[T]) -> Option<[&[T]; 2]> {
    (items.len() > 1).then(|| items.split_at(items.len() / 2).into())
}
