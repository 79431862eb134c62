//! The outline of a shaped text, in ems. It starts at the origin, and y grows downwards.

use zeno::{Command, Mask, Point, Transform};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub left: f32,
    pub top: f32,
    pub right: f32,
    pub bottom: f32,
}

#[derive(Debug, Clone, Default)]
pub struct Outline {
    pub(super) path: Vec<Command>,
    pub advance: f32,
    /// The families that drew it.
    pub fonts: Vec<String>,
    /// The glyphs from left to right, each with the offset of the text that it stands for.
    pub glyphs: Vec<(u32, usize)>,
    pub is_right_to_left: bool,
}

impl Bounds {
    pub fn width(self) -> f32 {
        self.right - self.left
    }

    pub fn height(self) -> f32 {
        self.bottom - self.top
    }

    pub fn union(self, other: Self) -> Self {
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        Self { left, top, right: self.right.max(other.right), bottom: self.bottom.max(other.bottom) }
    }
}

impl Outline {
    /// `None` if it has no ink.
    pub fn bounds(&self) -> Option<Bounds> {
        let zeno::Bounds { min, max } = zeno::bounds(&self.path[..], zeno::Fill::NonZero, None);
        Some(Bounds { left: min.x, top: min.y, right: max.x, bottom: max.y })
            .filter(|ink| ink.width() > 0.0 && ink.height() > 0.0)
    }

    /// Moves it so that texts which are laid over one another start together, or with `is_centred` share their middle.
    pub fn aligned(mut self, is_centred: bool) -> Self {
        let middle = self.bounds().map_or(0.0, |ink| (ink.left + ink.right) / 2.0);
        let shift = if is_centred {
            -middle
        } else if self.is_right_to_left {
            -self.advance
        } else {
            0.0
        };
        self.path.iter_mut().for_each(|command| *command = command.transform(&Transform::translation(shift, 0.0)));
        self
    }

    /// How much ink each pixel has, row by row. The middle of `frame` is that of the picture; `scale` is in pixels per em.
    pub fn rendered(&self, frame: Bounds, scale: [f32; 2], [width, height]: [usize; 2]) -> Vec<u8> {
        let middle = Point::new((frame.left + frame.right) / 2.0, (frame.top + frame.bottom) / 2.0);
        let transform = Transform::translation(-middle.x, -middle.y)
            .then_scale(scale[0], scale[1])
            .then_translate(width as f32 / 2.0, height as f32 / 2.0);
        let mut pixels = vec![0; width * height];
        if !pixels.is_empty() {
            Mask::new(&self.path[..])
                .transform(Some(transform))
                .size(width as u32, height as u32)
                .render_into(&mut pixels, None);
        }
        pixels
    }
}
