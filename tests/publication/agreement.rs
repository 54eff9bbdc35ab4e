use noether_lab::publication::{Agreement, Outcome};
use serde_json::json;

use crate::{finished, quick};

#[test]
fn a_second_run_agrees_and_a_last_digit_or_another_model_does_not() {
    let [first, second, other] = [&["rotation"][..], &["rotation"], &[]].map(|symmetry| {
        let run = finished(quick(symmetry), None);
        (json!(run.report()), run.saved().unwrap().to_bytes().unwrap())
    });
    let against_second = |report, model| {
        let fresh = Outcome { report: &second.0, model: Some(&second.1), fit: None };
        Agreement::of(&Outcome { report, model: Some(model), fit: None }, &fresh)
    };
    let same = against_second(&first.0, &first.1);
    assert!(same.differing == 0 && same.compared > 15, "{same:?}");

    let mut altered = first.0.clone();
    altered["test_mse"] = altered["test_mse"].as_f64().unwrap().next_up().into();
    let keys = |found: Agreement| Vec::from_iter(found.differences.into_iter().map(|[key, ..]| key));
    assert_eq!(keys(against_second(&altered, &first.1)), ["test_mse"]);
    assert_eq!(keys(against_second(&first.0, &other.1)), ["the model"]);
}
