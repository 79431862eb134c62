//! Merging two lines of work on one table.

use super::numbering::Numbering;
use super::text::TextMerge;
use super::{Merged, Merger, TheirSide};
use crate::error::{Error, Result, bail};
use crate::format::{Document, merge_markers};
use crate::model::table::{Change, MetaChange};

/// There is no `base` where both sides have started the file.
pub fn merge_branches(base: Option<&Document>, ours: &Document, theirs: &Document) -> Result<Merged> {
    for side in base.into_iter().chain([ours, theirs]) {
        if merge_markers::has_markers(side.source()) {
            return Err(Error::at(side.name(), "an earlier merge is unfinished; settle its conflicts first"));
        } else if side.is_imported {
            return Err(Error::at(
                side.name(),
                "this file is not edited in place, so it cannot be merged; convert it to a table first",
            ));
        }
    }
    let is_unchanged = |side: &Document| base.is_some_and(|base| base.text() == side.text());
    if is_unchanged(theirs) || ours.text() == theirs.text() {
        return Ok(Merged::clean(ours.clone()));
    } else if is_unchanged(ours) {
        return Ok(Merged::clean(theirs.clone()));
    }
    for side in base
        .into_iter()
        .chain([ours, theirs])
        .filter(|side| !side.table().rows().is_empty() || side.table().has_schema())
    {
        side.refuse_unusable()?;
        if !side.table().reads_rows_like(ours.table()) {
            bail!("{} and {} are in different formats; convert all three versions to one", side.name(), ours.name());
        }
    }
    let nothing = ours.table().holding_only(Vec::<crate::model::table::Row>::new());
    let numbering = Numbering::new(base.map_or(&nothing, Document::table), ours.table(), theirs.table());
    let base = base.map(|base| numbering.applied_to(base)).transpose()?;
    let (ours, theirs) = (numbering.applied_to(ours)?, numbering.applied_to(theirs)?);
    let of_texts = TextMerge::new(base.as_deref(), [&ours, &theirs]);
    let base = base.as_deref().map_or(&nothing, Document::table);
    Merged::of(theirs.name(), |referee| {
        let mut texts = of_texts.settled_by(referee);
        texts
            .refuse_unusable()
            .map_err(|error| error.within("the two sides' changes to the file's layout do not fit together"))?;
        let brought_back = numbering.define_cited(&mut texts)?;
        let mut document = texts.clone();
        let merger =
            Merger { base, ours: &texts, theirs: theirs.table(), their_side: TheirSide::Branch { ours: ours.table() } };
        let changes = merger.row_changes(&mut document, referee)?;
        document.change(&changes)?;
        numbering.define_cited(&mut document)?;
        let uncited =
            document.table().uncited_references().into_iter().filter(|source| brought_back.contains(&source.id));
        let removals =
            Vec::from_iter(uncited.map(|source| Change::Meta(MetaChange::RemoveReference(source.id.clone()))));
        document.change(&removals)?;
        Ok(document)
    })
}
