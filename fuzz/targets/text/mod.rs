//! Changes that keep a text file well formed. Changed bytes seldom get past its parser.

use std::ops::Range;

use fastrand::Rng;

const NUMBERS: &str = "0 1 2 3 4 5 8 -1 0.5 0.25 -0.5 0.1 0.49999999 1.0000000000000002 30 60 100 \
    1e-3 1e-9 1e-17 1e-40 1e-160 1e-308 5e-324 1e9 1e17 1e40 1e155 1e308 -1e308 inf nan \
    65535 2147483647 4294967295";

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    match changed(&data[..size], &mut Rng::with_seed(seed.into())) {
        Some(text) if text.len() <= max_size => {
            data[..text.len()].copy_from_slice(&text);
            text.len()
        }
        _ => libfuzzer_sys::fuzzer_mutate(data, size, max_size),
    }
});

/// The text with another number, or with a line more or less. `None` leaves the turn to libFuzzer.
fn changed(text: &[u8], random: &mut Rng) -> Option<Vec<u8>> {
    let numbers = runs(text, |byte| b"0123456789.-".contains(&byte));
    let lines = runs(text, |byte| byte != b'\n');
    let (number, line) = (random.choice(&numbers)?, random.choice(lines.get(1..)?)?);
    let (place, content) = match random.u8(..12) {
        0..3 => (number.clone(), random.choice(Vec::from_iter(NUMBERS.split(' ')))?.as_bytes()),
        3..6 => (number.clone(), &text[random.choice(&numbers)?.clone()]),
        6 => (line.clone(), &[][..]),
        7 => (random.choice(&lines).map(|own| own.end..own.end)?, &text[line.start - 1..line.end]),
        _ => return None,
    };
    Some([&text[..place.start], content, &text[place.end..]].concat())
}

/// The longest runs of bytes that belong.
fn runs(text: &[u8], belongs: fn(u8) -> bool) -> Vec<Range<usize>> {
    let mut end = 0;
    let runs = text.chunk_by(|&a, &b| belongs(a) == belongs(b)).map(|run| {
        end += run.len();
        end - run.len()..end
    });
    runs.filter(|run| belongs(text[run.start])).collect()
}
