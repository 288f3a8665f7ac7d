//! Finding faults in a font's source.

mod anchors;
mod dead_rules;
mod fault;
mod glyphs;
mod lookups;
mod mentions;
mod oddities;

use std::path::Path;

use rustc_hash::FxHashMap;

use self::fault::{Fault, Findings};
use crate::document::Document;
use crate::layout::ResolveOptions;
use crate::report::{Diagnostic, Warnings};

/// Finds the faults of a font or VOLT project, the most serious first. What reading it reports is among them, so a
/// file that cannot be read gives errors and nothing else.
///
/// A feature file or VOLT project is checked against the glyphs of `font`, in place of that font's own lookups.
/// Without one, a feature file is taken to have the glyphs that it names.
pub fn check_file(path: impl AsRef<Path>, font: Option<&Document>) -> Vec<Diagnostic> {
    let path = path.as_ref();
    let mut found = match Document::open_to_check(path, font) {
        Ok((document, mut found)) => {
            found.extend(check(&document));
            found
        }
        Err(error) => error.diagnostics().cloned().collect(),
    };
    found.sort_by_key(|finding| std::cmp::Reverse(finding.severity()));
    found.into_iter().map(|finding| finding.in_file(path)).collect()
}

/// Finds the faults of an open font. Each has a code that starts with `check::`.
pub fn check(document: &Document) -> Vec<Diagnostic> {
    let (font, mut findings) = (document.bare_font(), Findings::default());
    glyphs::check(font, &mut findings);
    // What resolving would warn of is found below, each case at its own place.
    let layout = match document.layout(ResolveOptions::default(), &mut Warnings::new()) {
        Ok(layout) => layout,
        Err(error) => return findings.into_diagnostics().chain(error.diagnostics().cloned()).collect(),
    };
    let glyphs = mentions::Glyphs::new(font, &layout.glyphs);
    mentions::check(font, &glyphs, &mut findings);
    oddities::check(font, &glyphs, &mut findings);
    anchors::check_source(font, &mut findings);
    anchors::check_layout(&layout, &glyphs, &mut findings);
    lookups::check(font, &layout, &mut findings);
    dead_rules::check(&layout, &mut findings);
    findings.into_diagnostics().collect()
}

/// Each item whose key an earlier one has, after that earlier one.
fn repeats<K: Eq + std::hash::Hash, T: Copy>(items: impl IntoIterator<Item = (K, T)>) -> impl Iterator<Item = (T, T)> {
    let mut firsts = FxHashMap::default();
    items.into_iter().filter_map(move |(key, item)| match firsts.get(&key) {
        Some(&first) => Some((first, item)),
        None => firsts.insert(key, item).map(|first| (first, item)),
    })
}

/// The nodes that close a cycle of a graph, each with the node that it leads back to.
fn cycles<Edges: Iterator<Item = usize>>(count: usize, edges: impl Fn(usize) -> Edges) -> Vec<(usize, usize)> {
    let (mut seen, mut open, mut found) = (vec![false; count], vec![false; count], Vec::new());
    for root in 0..count {
        let (mut path, mut next) = (Vec::new(), Some(root));
        loop {
            if let Some(node) = next.filter(|&node| !std::mem::replace(&mut seen[node], true)) {
                open[node] = true;
                path.push((node, edges(node)));
            }
            let Some((node, targets)) = path.last_mut() else { break };
            next = targets.next();
            match next {
                Some(target) if open[target] => found.push((*node, target)),
                Some(_) => {}
                None => {
                    open[*node] = false;
                    path.pop();
                }
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_is_found_once_and_a_diamond_is_none() {
        let edges = [vec![1, 2], vec![3], vec![3], vec![], vec![5], vec![6, 3], vec![4, 4], vec![7]];
        assert_eq!(cycles(edges.len(), |node| edges[node].iter().copied()), [(6, 4), (7, 7)]);
    }
}
