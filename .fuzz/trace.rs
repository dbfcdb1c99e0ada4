//! Any bytes as a trace must give a result or an error. The first byte picks how they are read.
#![no_main]

use std::io::{Cursor};

use lindley::{KnownLog, ReadOptions, Report, Scenario, Trace};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bytes)) = input.split_first() else { return };
    let mut options = ReadOptions::default().with_skip_bad_rows(choice % 2 == 1);
    options.preset = KnownLog::all().get(usize::from(choice / 2)).map(|log| log.name.to_string());
    let trace = Trace::from_reader(Cursor::new(bytes.to_vec()), options);
    if let Ok(summary) = lindley::replay(&trace, &Scenario::default()) {
        assert!(summary.response.mean.is_none_or(|mean| mean >= 0.0));
        assert!(!Report::from(summary).to_string().is_empty());
    }
});
