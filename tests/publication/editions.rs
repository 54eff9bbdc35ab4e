use noether_lab::experiment::Experiment;
use noether_lab::experiment::study::without_and_with;
use noether_lab::publication::{FigureKind, LONGEST_LINK, Publication};
use serde_json::{Value, json};

use crate::{Draft, SPRING, finished, fit, pair, quick};

fn kinds(page: &Publication) -> Vec<FigureKind> {
    page.document.parts[0].figures.iter().map(|figure| figure.kind).collect()
}

#[test]
fn a_link_and_an_archive_give_the_page_back() {
    let page = pair().read().unwrap().for_readers().unwrap();
    assert_eq!(Vec::from_iter(page.files.keys()), ["result-1/model-1.safetensors", "result-1/model-2.safetensors"]);
    assert_eq!(page.for_readers().unwrap(), page);
    let link = page.to_link().unwrap().unwrap();
    assert!(link.len() < LONGEST_LINK / 10, "{}", link.len());
    assert_eq!(Publication::from_link(&link).unwrap(), page);
    assert_eq!(Publication::from_zip(&page.to_zip(&page.plain_files().unwrap()).unwrap()).unwrap(), page);
}

#[test]
fn a_recording_and_its_drive_go_in_only_when_ticked() {
    let draft = fit();
    let drive =
        draft.part["system"]["system"]["inputs"].as_object().unwrap().values().next().unwrap()["values"][7].to_string();
    let holds_drive = |page: &Publication| {
        let files = page.files.values().cloned().chain(page.plain_files().unwrap().into_values());
        files
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
            .chain([json!(page.document).to_string()])
            .any(|text| text.contains(&drive))
    };
    let withheld = draft.read().unwrap().for_readers().unwrap();
    assert!(withheld.files.is_empty() && !holds_drive(&withheld));
    assert_eq!(kinds(&withheld), [FigureKind::Law]);
    let law = withheld.outlines().unwrap().remove(0).discoveries.unwrap();
    assert!(law.equations.len() == 2 && law.constants.len() >= 3);

    let shared = draft.with("shares_recording", true.into()).read().unwrap().for_readers().unwrap();
    assert!(holds_drive(&shared));
    assert_eq!(shared.files["result-1/recording-my-spring.csv"], SPRING);
    assert_eq!(kinds(&shared), [FigureKind::Law, FigureKind::Prediction, FigureKind::Paths]);
    let experiment: Value =
        serde_json::from_slice(&shared.plain_files().unwrap()["result-1/experiment-1.json"]).unwrap();
    assert_eq!(experiment["system"]["file"], "recording-my-spring.csv");
}

#[test]
fn a_network_keeps_its_forces_without_its_drive() {
    let run =
        finished(json!({"system": {"name": "data", "file": "x.csv"}, "model": {"form": "network"}}), Some(SPRING));
    let page = Draft::new(&["law"]).with_run(&run, None).read().unwrap().for_readers().unwrap();
    assert!(page.files.is_empty(), "its model holds the drive");
    let found = page.outlines().unwrap().remove(0).discoveries.unwrap();
    let texts = Vec::from_iter(found.equations.iter().map(|own| own.text.as_str()));
    assert!(texts.len() == 2 && texts[0].ends_with("- V") && texts[1].contains("g*force"), "{texts:?}");
}

#[test]
fn a_sweeps_slider_needs_one_model_for_each_step_and_side() {
    let vary = json!({"system.eccentricity": [0.5, 0.2], "model.symmetry": [[], ["rotation"]], "model.width": [3, 4], "training.seed": [1, 2]});
    let mut draft = Draft::new(&["sweep", "paths"]).with_sweep(json!({"base": quick(&[]), "vary": vary}));
    draft = draft.with("sliders", json!([{"path": "system.eccentricity"}]));
    let outline = draft.read().unwrap().outlines().unwrap().remove(0);
    assert_eq!(outline.dials[0].steps, ["0.2", "0.5"]);
    let wanted: Vec<_> = outline.live.iter().map(|live| (live.point.unwrap(), live.steps[0])).collect();
    assert_eq!(wanted, [(0, 1), (4, 1), (8, 0), (12, 0)]);
    assert!(draft.read().unwrap().for_readers().unwrap_err().to_string().contains("train them"));

    for live in &outline.live {
        draft = draft.with_run(&finished(json!(live.experiment), None), live.point);
    }
    let page = draft.read().unwrap().for_readers().unwrap();
    assert_eq!(String::from_utf8_lossy(&page.plain_files().unwrap()["result-1/results.csv"]).lines().count(), 17);
    assert_eq!(page.files.len(), 5);
    let still = draft.with("sliders", json!([])).read().unwrap().for_readers().unwrap();
    assert_eq!(still.files.len(), 3, "the models of the other steps are left out");
}

#[test]
fn a_formula_offers_its_parameters_and_a_network_none() {
    let pendulum = json!({"system": {"name": "formula", "preset": "pendulum"}, "model": {"form": "exact"}});
    let outline =
        Draft::new(&["paths"]).with_run(&finished(pendulum, None), None).read().unwrap().outlines().unwrap().remove(0);
    let dials: Vec<_> = outline.dials.iter().map(|dial| (dial.path.as_str(), dial.value, dial.range)).collect();
    assert_eq!(dials, [("system.parameters.g", 9.81, [4.9, 15.0]), ("system.parameters.l", 1.0, [0.5, 1.5])]);
    let pendulum = |g: f64| {
        let system = json!({"name": "formula", "preset": "pendulum", "parameters": {"g": g, "l": 1}});
        finished(json!({"system": system, "model": {"form": "exact"}}), None)
    };
    let two = Draft::new(&["paths"]).with_run(&pendulum(9.81), None).with_run(&pendulum(1.62), None);
    let common = two.read().unwrap().outlines().unwrap().remove(0).dials;
    assert_eq!(Vec::from_iter(common.into_iter().map(|dial| dial.label)), ["l"]);
    let slid = pair().with("sliders", json!([{"path": "system.eccentricity"}]));
    assert!(slid.read().unwrap().outlines().err().unwrap().to_string().contains("sweep the parameter"));
}

#[test]
fn any_system_with_a_symmetry_has_a_pair() {
    let models = |system: Value, model: Value| {
        let experiment = Experiment::from_value(json!({"system": system, "model": model})).unwrap();
        without_and_with(&experiment).map(|pair| pair.map(|own| json!([json!(own.model)["form"], own.model.symmetry])))
    };
    let preset = |name: &str| json!({"name": "formula", "preset": name});
    let rotation = |form: &str| [json!([form, []]), json!([form, ["rotation"]])];
    assert_eq!(models(json!({"name": "kepler"}), json!({"symmetry": []})).unwrap(), rotation("general"));
    assert_eq!(models(preset("harmonic_oscillator"), json!({"form": "mechanical"})).unwrap(), rotation("mechanical"));
    let tilted = json!({"name": "formula", "coordinates": ["a", "b"], "lagrangian": "a'^2/2 + b'^2/2 - (a - 2*b)^4", "q": [1, 0], "v": [0, 0]});
    assert_eq!(
        models(tilted, json!({"form": "mechanical"})).unwrap(),
        [json!(["mechanical", []]), json!(["network", []])]
    );
    assert!(models(preset("double_well"), json!({})).unwrap_err().to_string().contains("no continuous symmetry"));
}
