//! The backends agree on what a text means, and what they print parses back to a superset.
#![no_main]

use radiipol::{Ball, BigBall, Interval, Precision, RealInterval, RigorousScalar};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (Ok(ball), Ok(precision)) = (text.parse::<Ball>(), Precision::new(150)) else { return };
    if let Ok(digits) = BigBall::parse_at(text, precision) {
        assert!(!digits.to_binary64().is_certainly_disjoint(&ball));
    }
    if let (Ok(again), true) = (ball.to_string().parse::<Ball>(), ball.is_bounded()) {
        assert!(again.radius() >= ball.radius() && !again.is_certainly_disjoint(&ball));
    }
    if let Ok(interval) = text.parse::<Interval>()
        && let Ok(again) = format!("{interval:.4}").parse::<Interval>()
    {
        assert!(again.lower() <= interval.lower() && interval.upper() <= again.upper());
    }
});
