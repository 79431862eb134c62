//! Pictures of outlines: one alone, two laid over one another, or several one under the other.

use image::{Rgb, RgbImage};

use super::outline::{Bounds, Outline};

/// Of a column of labels.
const PIXELS_PER_EM: f32 = 96.0;
const WIDEST: f32 = 8_000.0;

/// What a pixel holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ink {
    None,
    /// Also that of a text which stands alone.
    Both,
    OnlyFirst,
    OnlySecond,
}

pub struct Picture {
    pub size: [usize; 2],
    /// For each pixel, the ink of the two texts.
    layers: [Vec<u8>; 2],
}

impl Picture {
    /// Give one outline twice for a picture of it alone. See [`Outline::rendered`].
    pub fn new([first, second]: [&Outline; 2], frame: Bounds, scale: [f32; 2], size: [usize; 2]) -> Self {
        let layer = first.rendered(frame, scale, size);
        let other = if std::ptr::eq(first, second) { layer.clone() } else { second.rendered(frame, scale, size) };
        Self { size, layers: [layer, other] }
    }

    /// Thin strokes cover less than half of a coarse pixel, and must not vanish.
    pub fn ink(&self, x: usize, y: usize) -> Ink {
        let [first, second] = self.layers.each_ref().map(|layer| layer[y * self.size[0] + x]);
        match first.max(second) {
            ..96 => Ink::None,
            _ if first.abs_diff(second) < 72 => Ink::Both,
            _ if first > second => Ink::OnlyFirst,
            _ => Ink::OnlySecond,
        }
    }

    /// Black on white. What only the first text has is orange, and what only the second has is blue.
    pub fn image(&self) -> RgbImage {
        const COLOURS: [[u32; 3]; 4] = [[255, 255, 255], [0, 0, 0], [240, 120, 0], [0, 90, 230]];
        RgbImage::from_fn(self.size[0] as u32, self.size[1] as u32, |x, y| {
            let [first, second] =
                self.layers.each_ref().map(|layer| u32::from(layer[y as usize * self.size[0] + x as usize]));
            let both = first.min(second);
            let shares = [255 - first.max(second), both, first - both, second - both];
            Rgb([0, 1, 2].map(|channel| {
                (shares.iter().zip(COLOURS).map(|(share, colour)| share * colour[channel]).sum::<u32>() / 255) as u8
            }))
        })
    }
}

/// The outlines one under the other, all at one size and starting together.
pub fn column_of(outlines: Vec<Outline>) -> RgbImage {
    let are_reversed = outlines.iter().all(|outline| outline.is_right_to_left);
    let outlines =
        Vec::from_iter(outlines.into_iter().map(|outline| if are_reversed { outline.aligned(false) } else { outline }));
    let Some(frame) = outlines.iter().filter_map(Outline::bounds).reduce(Bounds::union) else {
        return RgbImage::new(1, 1);
    };
    let scale = PIXELS_PER_EM.min(WIDEST / frame.width()).min(4.0 * PIXELS_PER_EM / frame.height());
    let size = [frame.width(), frame.height()].map(|ems| ((ems + 0.4) * scale).ceil() as usize);
    let mut column = RgbImage::new(size[0] as u32, (size[1] * outlines.len()) as u32);
    for (row, outline) in outlines.iter().enumerate() {
        image::imageops::replace(
            &mut column,
            &Picture::new([outline; 2], frame, [scale; 2], size).image(),
            0,
            (row * size[1]) as i64,
        );
    }
    column
}
