//! From grey to black and white, without losing thin strokes.

use super::bitmap::Bitmap;
use crate::raster::Coverage;

/// A pixel that is half covered is black.
const HALF: u8 = 128;

/// Less ink than this is the fringe of a shape, or a sliver where contours meet.
const FAINT: u8 = 6;

/// Blackens the pixels that are half covered, and the darkest pixels of strokes and dots too thin to have any such.
pub(super) fn threshold(coverage: &Coverage) -> Bitmap {
    Bitmap::from_fn(coverage.bounds, |x, y| match coverage.level(x, y) {
        HALF.. => true,
        ..FAINT => false,
        _ => {
            let upright = |across, along| coverage.level(x + across, y + along);
            is_ridge(upright) || is_ridge(|across, along| upright(along, across)) || is_peak(upright)
        }
    })
}

/// Whether the pixel is the darkest across a stroke that goes on to both sides. Where the ink ends on one side, the
/// pixel only borders a shape, as above the top of an O.
fn is_ridge(level: impl Fn(i32, i32) -> u8) -> bool {
    let (before, own, after) = (level(-1, 0), level(0, 0), level(1, 0));
    let goes_on = |along| (-1..=1).any(|across| level(across, along) > own / 4);
    own > before && own >= after && before.min(after) <= own / 2 && goes_on(-1) && goes_on(1)
}

/// Whether no neighbour is darker. Of equals, only the first in scan order counts.
fn is_peak(level: impl Fn(i32, i32) -> u8) -> bool {
    let own = level(0, 0);
    [(-1, -1), (-1, 0), (-1, 1), (0, -1)].into_iter().all(|(x, y)| own > level(x, y) && own >= level(-x, -y))
}

#[cfg(test)]
mod tests {
    use kurbo::{Affine, Circle, Rect, Shape};

    use super::*;
    use crate::raster::{PixelBudget, fill};

    fn black(shape: impl Shape) -> Vec<(i32, i32)> {
        let bitmap = threshold(&fill(&shape.to_path(1e-3), "it", &mut PixelBudget::default()).unwrap());
        let pixels = bitmap.bounds().columns().flat_map(|x| bitmap.bounds().rows().map(move |y| (x, y)));
        pixels.filter(|&(x, y)| bitmap.is_black(x, y)).collect()
    }

    #[test]
    fn a_hairline_stays_unbroken_at_any_angle_and_offset() {
        for (degrees, offset) in (0..90).step_by(5).flat_map(|degrees| [0.0, 0.3, 0.5].map(|at| (degrees, at))) {
            let place = Affine::translate((offset, offset)) * Affine::rotate(f64::from(degrees).to_radians());
            let pixels = black(place * Rect::new(0.0, -0.1, 20.0, 0.1).to_path(1.0));
            let mut reached = vec![pixels[0]];
            let touch = |a: (i32, i32), b: (i32, i32)| a.0.abs_diff(b.0) <= 1 && a.1.abs_diff(b.1) <= 1;
            while let Some(&next) =
                pixels.iter().find(|&&a| !reached.contains(&a) && reached.iter().any(|&b| touch(a, b)))
            {
                reached.push(next);
            }
            assert!(
                reached.len() == pixels.len() && (12..40).contains(&pixels.len()),
                "{degrees} {offset}: {pixels:?}"
            );
        }
    }

    #[test]
    fn a_dot_smaller_than_a_pixel_keeps_one() {
        assert_eq!(black(Rect::new(-0.25, -0.25, 0.25, 0.25)).len(), 1);
    }

    #[test]
    fn the_overshoot_of_a_round_shape_adds_no_pimple() {
        assert!(black(Circle::new((0.5, 0.5), 10.8)).iter().all(|(x, y)| x.abs() <= 10 && y.abs() <= 10));
    }
}
