//! How alike entries are drawn: the correlation of where their strokes run in which direction.

use std::collections::BTreeMap;
use std::f32::consts::FRAC_1_SQRT_2;
use std::sync::LazyLock;

use rayon::prelude::*;

use super::fonts::Fonts;
use super::outline::Outline;
use super::shaping::{Pen, Undrawn};
use crate::error::Result;
use crate::model::table::Entry;
use crate::model::unicode::properties::script_of;
use crate::progress::Progress;

pub const ADVICE: &str = "Scores compare drawn shapes, from 0 to 1. They are advice for a person, and prove nothing.";

/// The side of a picture, in pixels.
const SIDE: usize = 24;
const MARGIN: f32 = 2.0;
/// A picture is summed up in this many fields across and down.
const FIELDS: usize = 8;
/// How far a stroke counts for a field: the standard deviation, in pixels.
const REACH: f32 = 2.5;
/// Across, down and the two diagonals.
const DIRECTIONS: [[f32; 2]; 4] =
    [[1.0, 0.0], [0.0, 1.0], [FRAC_1_SQRT_2, FRAC_1_SQRT_2], [FRAC_1_SQRT_2, -FRAC_1_SQRT_2]];
/// Sums are kept in this many parts, which lets the processor add them side by side.
const LANES: usize = 16;

type Pixels = [f32; SIDE * SIDE];
/// For each direction and field, how much edge it has. The mean is 0 and the length 1, so a product is a correlation.
type Shape = [f32; DIRECTIONS.len() * FIELDS * FIELDS];

pub struct Shapes {
    pub drawn: Vec<Entry>,
    shapes: Vec<Shape>,
    pub undrawn: Vec<(Entry, Undrawn)>,
    /// The families that drew them.
    pub fonts: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Neighbour {
    pub entry: Entry,
    pub score: f32,
}

/// The pixels `step` before and after `place`. The margin keeps one row's ink from the next row.
fn around(pixels: &Pixels, place: usize, step: usize) -> [f32; 2] {
    [place.checked_sub(step), Some(place + step)].map(|at| at.and_then(|at| pixels.get(at)).copied().unwrap_or(0.0))
}

fn blurred(pixels: &Pixels, step: usize) -> Pixels {
    std::array::from_fn(|place| 2.0 * pixels[place] + around(pixels, place, step).iter().sum::<f32>())
}

/// For each field along one axis, the weight of each pixel.
static WEIGHTS: LazyLock<[[f32; SIDE]; FIELDS]> = LazyLock::new(|| {
    let weight = |field: usize, pixel: usize| {
        let middle = (field * SIDE / FIELDS + 1) as f32;
        (-0.5 * ((pixel as f32 - middle) / REACH).powi(2)).exp()
    };
    std::array::from_fn(|field| std::array::from_fn(|pixel| weight(field, pixel)))
});

fn in_fields(pixels: &Pixels) -> [f32; FIELDS * FIELDS] {
    let mut bands = [[0.0; SIDE]; FIELDS];
    for (band, weights) in bands.iter_mut().zip(&*WEIGHTS) {
        for (row, weight) in pixels.as_chunks::<SIDE>().0.iter().zip(weights) {
            band.iter_mut().zip(row).for_each(|(sum, pixel)| *sum += weight * pixel);
        }
    }
    std::array::from_fn(|field| {
        bands[field / FIELDS].iter().zip(&WEIGHTS[field % FIELDS]).map(|(sum, weight)| sum * weight).sum()
    })
}

fn shape_of(outline: &Outline) -> Result<Shape, Undrawn> {
    let ink = outline.bounds().ok_or(Undrawn::NoInk)?;
    // Scripts differ in their proportions, so a narrow shape is widened part of the way to a square.
    let longest = ink.width().max(ink.height());
    let scale = [ink.width(), ink.height()].map(|side| (SIDE as f32 - 2.0 * MARGIN) / (side * longest).sqrt());
    let rendered = outline.rendered(ink, scale, [SIDE; 2]);
    let pixels = blurred(&blurred(&std::array::from_fn(|place| rendered[place].into()), 1), SIDE);
    let slopes: [[f32; 2]; SIDE * SIDE] = std::array::from_fn(|place| {
        [1, SIDE].map(|step| around(&pixels, place, step)).map(|[before, after]| after - before)
    });
    // The fourth power of the cosine keeps an edge to its own direction.
    let edges_towards = |[across, down]: [f32; 2]| {
        in_fields(&slopes.map(|[x, y]| {
            let along = (x * across + y * down).abs();
            along * (along * along / (x * x + y * y + f32::EPSILON)).powi(2)
        }))
    };
    let edges = DIRECTIONS.map(edges_towards);
    let shape: Shape = std::array::from_fn(|place| edges.as_flattened()[place].sqrt());
    let mean = shape.iter().sum::<f32>() / shape.len() as f32;
    let length = shape.iter().map(|amount| (amount - mean).powi(2)).sum::<f32>().sqrt();
    (length > 0.0).then(|| shape.map(|amount| (amount - mean) / length)).ok_or(Undrawn::NoInk)
}

fn correlation(one: &Shape, other: &Shape) -> f32 {
    let mut sums = [0.0; LANES];
    for (one, other) in one.as_chunks::<LANES>().0.iter().zip(other.as_chunks::<LANES>().0) {
        (0..LANES).for_each(|lane| sums[lane] += one[lane] * other[lane]);
    }
    sums.iter().sum()
}

impl Shapes {
    pub fn of(entries: &[&str], fonts: &Fonts, language: &str, progress: &Progress) -> Result<Self> {
        let mut pens = BTreeMap::new();
        for entry in entries {
            pens.entry(script_of(entry)).or_insert_with(|| Pen::new(fonts, entry, language));
        }
        let draw = |entry: &&str| {
            let outline = (!progress.is_cancelled()).then(|| pens[&script_of(entry)].bare(entry))?;
            Some(outline.and_then(|outline| Ok((shape_of(&outline)?, outline.fonts))))
        };
        let results: Vec<_> = entries.par_iter().filter_map(draw).collect();
        progress.refuse_if_cancelled()?;
        let mut all = Self { drawn: Vec::new(), shapes: Vec::new(), undrawn: Vec::new(), fonts: Vec::new() };
        for (entry, result) in entries.iter().zip(results) {
            match result {
                Ok((shape, fonts)) => {
                    all.drawn.push(Entry::from(*entry));
                    all.shapes.push(shape);
                    fonts.into_iter().for_each(|font| all.fonts.extend((!all.fonts.contains(&font)).then_some(font)));
                }
                Err(cause) => all.undrawn.push((Entry::from(*entry), cause)),
            }
        }
        Ok(all)
    }

    /// The `count` entries of `among` that are most like the one drawn at `place`. With `skips_itself`, that one is left out.
    pub fn nearest(&self, place: usize, among: &Self, count: usize, skips_itself: bool) -> Vec<Neighbour> {
        let mut best: Vec<(f32, usize)> = Vec::new();
        for (other, shape) in among.shapes.iter().enumerate() {
            let score = correlation(&self.shapes[place], shape);
            let is_better = best.len() < count || best.last().is_some_and(|(lowest, _)| score > *lowest);
            if is_better && !(skips_itself && among.drawn[other] == self.drawn[place]) {
                best.insert(best.partition_point(|(higher, _)| *higher >= score), (score, other));
                best.truncate(count);
            }
        }
        best.into_iter()
            .map(|(score, other)| Neighbour { entry: among.drawn[other].clone(), score: score.clamp(0.0, 1.0) })
            .collect()
    }
}
