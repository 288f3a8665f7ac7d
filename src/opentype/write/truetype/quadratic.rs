//! From a cubic curve to quadratic ones on whole units, within one unit.

use std::f64::consts::FRAC_1_SQRT_2;

use kurbo::{CubicBez, ParamCurve, Point, QuadSpline};

/// Rounding moves a point by up to half a diagonal, so a spline this close is always good enough.
const SAFE_TOLERANCE: f64 = 1.0 - FRAC_1_SQRT_2;
/// These give fewer points, and are good enough unless rounding works against them.
const HOPEFUL_TOLERANCES: [f64; 2] = [1.0, 0.55];

pub(super) fn round(point: Point) -> Point {
    Point::new(point.x.round_ties_even(), point.y.round_ties_even())
}

/// `None` if the curve is too large.
pub(super) fn spline(cubic: CubicBez) -> Option<QuadSpline> {
    let within = |tolerance| {
        Some(QuadSpline::new(cubic.approx_spline(tolerance)?.points().iter().copied().map(round).collect()))
    };
    let mut hopeful = HOPEFUL_TOLERANCES.into_iter().filter_map(within);
    hopeful.find(|spline| is_close(spline, cubic)).or_else(|| within(SAFE_TOLERANCE))
}

/// Each quadratic curve stands for an equal share of the cubic one. The margin covers what lies between the samples.
fn is_close(spline: &QuadSpline, cubic: CubicBez) -> bool {
    const SAMPLES: u8 = 8;
    const MOST_ERROR: f64 = 0.92;
    let shares = spline.points().len().saturating_sub(2) as f64;
    spline.to_quads().zip(0..).all(|(quad, share)| {
        let mut samples = (1..=SAMPLES).map(|sample| f64::from(sample) / f64::from(SAMPLES));
        samples
            .all(|t| quad.eval(t).distance_squared(cubic.eval((f64::from(share) + t) / shares)) <= MOST_ERROR.powi(2))
    })
}

#[cfg(test)]
mod tests {
    use kurbo::ParamCurveNearest;

    use super::*;

    #[test]
    fn any_curve_stays_within_a_unit() {
        let mut seed = 1_u32;
        let mut random = |size: f64| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            size * f64::from(seed) / f64::from(u32::MAX)
        };
        for size in [5.0, 100.0, 1000.0, 16_000.0].repeat(50) {
            let [p0, p1, p2, p3] = [(); 4].map(|()| Point::new(random(size), random(size)));
            let cubic = CubicBez::new(p0, p1, p2, p3);
            let spline = spline(cubic).unwrap();
            assert!(spline.points().iter().all(|&point| point == round(point)));
            for point in (0..=100).map(|step| cubic.eval(f64::from(step) / 100.0)) {
                assert!(spline.to_quads().any(|quad| quad.nearest(point, 1e-3).distance_sq <= 1.0), "{cubic:?}");
            }
        }
    }
}
