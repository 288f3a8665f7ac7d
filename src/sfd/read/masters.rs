//! The design space of a multiple-master font.

use super::{Draft, Survey, apple};
use crate::font::{Axis, Font, Master, MultipleMaster, NamedInstance};
use crate::report::Diagnostic;
use crate::sfd::fields::{Fields, Parsed};
use crate::sfd::grammar::unix_lines;

/// The first header of a multiple-master font.
#[derive(Default)]
pub(super) struct Space {
    pub is_declared: bool,
    design: MultipleMaster,
    positions: Vec<f64>,
    weights: Vec<f64>,
}

impl Space {
    /// Reads a statement, if `key` is about the design space.
    pub fn statement(&mut self, key: &str, fields: &mut Fields) -> Parsed<bool> {
        let design = &mut self.design;
        let reals = |fields: &mut Fields| fields.list(Fields::at_number, Fields::real);
        let procedure = |fields: &mut Fields| Some(unix_lines(fields.remainder().trim_ascii()).into_owned());
        match key {
            "mmcounts" => {
                self.is_declared = true;
                design.apple = fields.list(Fields::at_number, Fields::flag)?.get(2) == Some(&true);
            }
            "mmaxis" => {
                let axis = |fields: &mut Fields| Ok(Axis { name: fields.word().into(), ..Axis::default() });
                design.axes = fields.list(Fields::more, axis)?;
            }
            "mmpositions" => self.positions = reals(fields)?,
            "mmweights" => self.weights = reals(fields)?,
            "mmaxismap" => {
                let number: usize = fields.int()?;
                let axis =
                    design.axes.get_mut(number).ok_or_else(|| fields.expected("an axis that `MMAxis:` names"))?;
                let count = fields.int()?;
                axis.map = fields.repeat(count, |fields| {
                    let normalized = fields.real()?;
                    fields.expect("=>")?;
                    Ok((normalized, fields.real()?))
                })?;
                axis.names = apple::names(fields)?;
            }
            "mmnamedinstance" => {
                fields.int::<usize>()?;
                design
                    .named_instances
                    .push(NamedInstance { coordinates: reals(fields)?, names: apple::names(fields)? });
            }
            "mmcdv" => design.convert_design_vector = procedure(fields),
            "mmndv" => design.normalize_design_vector = procedure(fields),
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// Joins the design space, the masters and the blended font, which is the last of `fonts`.
pub(in crate::sfd) fn assemble(first: Draft, fonts: Vec<(Font, Survey)>, capacity: u32) -> Parsed<(Font, Survey)> {
    let (mut fonts, parts): (Vec<Font>, Vec<Survey>) = fonts.into_iter().unzip();
    let mut blended = fonts.pop().ok_or_else(|| {
        Diagnostic::error("sfd::no_masters", "the multiple-master font holds no fonts")
            .at(&first.survey.header)
            .help("restore the file from version control")
    })?;
    let Space { design, positions, weights, .. } = first.space;
    let (mut positions, mut weights) = (positions.chunks(design.axes.len().max(1)), weights.into_iter());
    let master = |font| Master {
        position: positions.next().unwrap_or_default().to_vec(),
        weight: weights.next().unwrap_or_default(),
        font,
    };
    let masters = fonts.into_iter().map(master).collect();
    blended.multiple_master = Some(Box::new(MultipleMaster { masters, capacity, ..design }));
    Ok((blended, Survey { parts, ..first.survey }))
}
