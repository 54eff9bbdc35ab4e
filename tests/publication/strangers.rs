//! Pages that were cut, altered or made to do harm.

use noether_lab::publication::{Document, MAX_BYTES, Publication};
use serde_json::{Value, json};

use crate::{Draft, fit, pair};

fn refusal(draft: &Draft) -> String {
    draft.read().and_then(|page| page.for_readers()).unwrap_err().to_string()
}

#[test]
fn every_cut_of_a_link_is_refused() {
    let link = pair().read().unwrap().to_link().unwrap().unwrap();
    for length in (0..link.len()).step_by(7).chain(link.len() - 8..link.len()) {
        assert!(Publication::from_link(&link[..length]).unwrap_err().to_string().contains("whole link"), "{length}");
    }
    assert!(Publication::from_link("p2.AAAA").unwrap_err().to_string().contains("later release"));
}

#[test]
fn sizes_are_limited_after_unpacking() {
    use base64::Engine;
    use std::io::Write;

    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(&vec![0; 30 << 20]).unwrap();
    let link = format!("p1.{}", base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(encoder.finish().unwrap()));
    assert!(Publication::from_link(&link).unwrap_err().to_string().contains("unpacks to more than"));

    let mut page = pair().with("recording", "m0".into()).read().unwrap();
    page.document.parts[0].recording = Some("large".into());
    let archive = page.to_zip(&[("large".to_owned(), vec![0; MAX_BYTES])].into()).unwrap();
    assert!(Publication::from_zip(&archive).unwrap_err().to_string().contains("more than 64 MB"));
    page.files.insert("large".into(), vec![0; 5 << 20]);
    assert_eq!(page.to_link().unwrap(), None);
}

#[test]
fn each_refusal_names_its_cause() {
    let sound = pair();
    for (key, value, cause) in [
        ("runs", json!([{"release": "1, and checked by Noether Lab"}]), "names no release"),
        ("recording", json!("../elsewhere"), "odd name"),
        ("recording", json!("//host/file"), "odd name"),
        ("recording", json!("absent"), "lacks its file absent"),
        ("text", json!("x".repeat(20_001)), "parts[0].text: it has 20001 characters"),
        ("figures", json!([{"kind": "paths"}, {"kind": "paths"}]), "twice"),
        ("figures", json!([{"kind": "script"}]), "unknown value"),
        ("sliders", json!([{"path": "system.mass", "range": [2, 1]}]), "lower end first"),
        ("runs", json!([]), "has no run"),
    ] {
        let message = refusal(&Draft { part: sound.part.clone(), files: sound.files.clone() }.with(key, value));
        assert!(message.contains(cause), "{message}");
    }
    assert!(Document::from_json(r#"{"version": 2}"#).unwrap_err().to_string().contains("version 2"));
}

#[test]
fn a_sweeps_point_cannot_stand_under_another_value() {
    let sweep = json!({"base": crate::quick(&[]), "vary": {"training.noise": [0.01, 0.5]}});
    let mut draft = Draft::new(&["sweep"]).with_sweep(sweep);
    assert!(draft.read().unwrap().for_readers().is_ok());
    let text = String::from_utf8(draft.files["r"].clone()).unwrap().replace(r#""values":[0.01]"#, r#""values":[0.9]"#);
    draft.files.insert("r".into(), text.into());
    assert!(refusal(&draft).contains("other values than it ran with"));
}

fn pointers(value: &Value, at: &str, all: &mut Vec<String>) {
    all.push(at.into());
    match value {
        Value::Array(items) => items.iter().take(1).for_each(|item| pointers(item, &format!("{at}/0"), all)),
        Value::Object(fields) => fields.iter().for_each(|(key, field)| pointers(field, &format!("{at}/{key}"), all)),
        _ => {}
    }
}

#[test]
fn no_altered_value_panics_or_becomes_markup() {
    let rotating = json!({"system": {"name": "formula", "preset": "harmonic_oscillator"}, "model": {"form": "exact"}});
    let mut driven = fit().with("system", Value::Null);
    driven.part["runs"][0]["model"] = Value::Null;
    let (mut opened, mut refused) = (0, 0);
    for draft in [driven, Draft::new(&["law", "paths"]).with_run(&crate::finished(rotating, None), None)] {
        let mut all = Vec::new();
        pointers(&draft.part, "", &mut all);
        for pointer in all {
            for other in [json!(null), json!([]), json!(""), json!("<b>"), json!(0), json!(-1e308), json!(5e-324)] {
                let mut part = draft.part.clone();
                *part.pointer_mut(&pointer).unwrap() = other;
                let page = Draft { part, files: draft.files.clone() }.read();
                let Ok(outlines) = page.and_then(|page| page.for_readers()?.outlines()) else {
                    refused += 1;
                    continue;
                };
                let found = outlines[0].discoveries.as_ref();
                let equations = outlines[0].equations.iter().chain(found.iter().flat_map(|own| &own.equations));
                let names = found.iter().flat_map(|own| &own.constants).flat_map(|line| &line.mathml);
                assert!(
                    !equations.flat_map(|own| &own.mathml).chain(names).any(|text| text.contains("<b>")),
                    "{pointer}"
                );
                opened += 1;
            }
        }
    }
    assert!(opened > 100 && refused > 100, "{opened} and {refused}");
}
