//! No file makes a reader panic, and what is read is bounded and can be shown. The last byte picks
//! the options.
#![no_main]

use radiipol::io::{Decimal, Reader};
use radiipol::{Ball, Family, RigorousScalar};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let has = |mask: u8| bytes.last().is_some_and(|byte| byte & mask == mask);
    let mut reader = Reader::new().max_order(40).max_expansion(1 << 20);
    reader = reader.square(!has(0x81)).header(has(0x82)).index(has(0x84)).sum_duplicates(has(0x88));
    reader = reader.no_labels(has(0xa0));
    if has(0x90) {
        reader = reader.decimal(if has(0x20) { Decimal::Comma } else { Decimal::Point });
    } else if has(0xc0) {
        reader = reader.variable(if has(0x20) { "Problem.A" } else { "A" });
    }
    if let Ok(exact) = reader.read_bytes(bytes) {
        assert!(!exact.is_hermitian() || exact.nrows() == exact.ncols());
        if let Ok(matrix) = exact.enclose::<Ball>() {
            assert!(matrix.as_slice().iter().all(Ball::is_bounded));
            let _ = Family::from(exact).to_text();
        }
    }
});
