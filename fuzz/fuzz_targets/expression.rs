//! No expression makes the reader panic, the backends agree on its value, and it is shown as text
//! that reads back.
#![no_main]

use radiipol::io::Reader;
use radiipol::{Ball, BigBall, Expression, Family, Precision};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(constant) = text.parse::<Expression>() {
        let _ = constant.to_string().parse::<Expression>();
    }
    let Ok(precision) = Precision::new(100) else { return };
    for file in [text.to_owned(), format!("k = [1, 2]\nw = {text}\nA = [w, k; 1, w*k]")] {
        let Ok(exact) = Reader::new().max_order(4).read_bytes(file.as_bytes()) else { continue };
        let Ok(balls) = exact.enclose::<Ball>() else { continue };
        if let Ok(digits) = exact.enclose_at::<BigBall>(precision) {
            let mut pairs = balls.as_slice().iter().zip(digits.as_slice());
            assert!(pairs.all(|(ball, digits)| !digits.to_binary64().is_certainly_disjoint(ball)));
        }
        let family = Family::from(exact);
        if let Ok(shown) = family.to_text() {
            let again = Reader::new().read_bytes(shown.as_bytes()).expect(&shown);
            if let Ok(again) = again.enclose::<Ball>() {
                let mut pairs = balls.as_slice().iter().zip(again.as_slice());
                assert!(pairs.all(|(ball, again)| !again.is_certainly_disjoint(ball)), "{shown}");
            }
        }
        let _ = family.eig();
    }
});
