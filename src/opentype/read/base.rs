//! The BASE table.

use read_fonts::tables::base::{Axis, BaseCoord, BaseScript, MinMax};
use read_fonts::types::Tag as RawTag;
use read_fonts::{FontRef, ReadError, TableProvider};

use super::{Budget, optional};
use crate::font::{BaselineScript, Baselines, Extent, Font, Tag};
use crate::report::Warnings;

pub(super) fn read(sfnt: &FontRef, font: &mut Font, warnings: &mut Warnings) {
    let axes = sfnt.base().and_then(|table| {
        let budget = Budget::for_table(table.offset_data().len());
        let read = |table: Option<Result<Axis, _>>| table.map(|table| axis(&table?, &budget)).transpose();
        Ok((read(table.horiz_axis())?, read(table.vert_axis())?))
    });
    (font.horizontal_baselines, font.vertical_baselines) = optional(b"BASE", axes, warnings).unwrap_or_default();
}

fn tag(tag: RawTag) -> Tag {
    Tag::new(&tag.to_be_bytes())
}

fn axis(axis: &Axis, budget: &Budget) -> Result<Baselines, ReadError> {
    let tags = axis.base_tag_list().transpose()?;
    let tags: Vec<_> = tags.iter().flat_map(|list| list.baseline_tags()).map(|raw| tag(raw.get())).collect();
    let list = axis.base_script_list()?;
    let scripts = list.base_script_records().iter().map(|record| {
        budget.spend(tags.len())?;
        script(tag(record.base_script_tag()), &record.base_script(list.offset_data())?, tags.len(), budget)
    });
    Ok(Baselines { scripts: scripts.collect::<Result<_, _>>()?, tags })
}

fn script(script: Tag, table: &BaseScript, baselines: usize, budget: &Budget) -> Result<BaselineScript, ReadError> {
    let mut read = BaselineScript { script, positions: vec![0; baselines], ..BaselineScript::default() };
    if let Some(values) = table.base_values().transpose()? {
        read.default_baseline = values.default_baseline_index();
        for (position, coordinate) in read.positions.iter_mut().zip(values.base_coords().iter()) {
            *position = coordinate?.coordinate();
        }
    }
    if let Some(extremes) = table.default_min_max() {
        read.extents.push(extent(Tag::DEFAULT_LANGUAGE, &extremes?, budget)?);
    }
    for record in table.base_lang_sys_records() {
        read.extents.push(extent(tag(record.base_lang_sys_tag()), &record.min_max(table.offset_data())?, budget)?);
    }
    Ok(read)
}

fn extent(language: Tag, table: &MinMax, budget: &Budget) -> Result<Extent, ReadError> {
    let coordinate = |found: Option<Result<BaseCoord, _>>| found.map_or(Ok(0), |found| found.map(|c| c.coordinate()));
    let (records, data) = (table.feat_min_max_records(), table.offset_data());
    budget.spend(1 + records.len())?;
    let features = records.iter().map(|record| {
        let (min, max) = (coordinate(record.min_coord(data))?, coordinate(record.max_coord(data))?);
        Ok(Extent { tag: tag(record.feature_table_tag()), min, max, features: Vec::new() })
    });
    let features = features.collect::<Result<_, ReadError>>()?;
    Ok(Extent { tag: language, min: coordinate(table.min_coord())?, max: coordinate(table.max_coord())?, features })
}
