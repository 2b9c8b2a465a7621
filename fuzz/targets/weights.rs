#![no_main]

use chartwright::Weights;
use chartwright_fuzz::shown;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Some(weights) = shown(Weights::from_source("w.weights", text)) {
        let printed = weights.to_string();
        assert_eq!(Weights::from_source("w.weights", &printed).unwrap().to_string(), printed);
    }
});
