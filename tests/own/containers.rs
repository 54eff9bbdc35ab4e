//! One table in workbooks, archives, arrays and encodings. `tests/fixtures/containers/make.py` has saved it.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use noether_lab::fit::smoothing::Track;
use noether_lab::recording::table::{MAX_BYTES, Table};
use proptest::prelude::*;
use serde_json::json;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::{read, read_with, refusal};

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("tests/fixtures/containers/{name}")).unwrap()
}

fn plain() -> Track {
    read(fixture("orbit.csv")).recording.runs.remove(0)
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn every_container_gives_the_same_rows() {
    let text = fixture("orbit.csv");
    let settings: String = (0..30).map(|i| format!("\"sensor {i} range\",\"{i}.5\"\n")).collect();
    let phyphox = zip(&[
        ("meta/device.csv", format!("\"property\",\"value\"\n{settings}").as_bytes()),
        ("Raw Data.csv", &text),
        ("meta/time.csv", b"\"event\",\"experiment time\",\"system time\"\n\"START\",0,1.7E9\n\"PAUSE\",8,1.7E9\n"),
        ("__MACOSX/._Raw Data.csv", &text),
        ("report.pdf", b"%PDF-1.4"),
    ]);
    assert!(read(&phyphox).warns(r#"left out: "meta/device.csv", "meta/time.csv", "report.pdf"."#));
    let saved = ["orbit.ods", "orbit.xls", "rows.npy", "columns.npy", "records.npy", "headed.npy", "named.npz"]
        .map(|name| (name, fixture(name)));
    let packed = [
        ("gzip", gzip(&text)),
        ("gzip in two parts", [gzip(&text[..300]), gzip(&text[300..])].concat()),
        ("phyphox", phyphox),
        ("a zipped workbook", zip(&[("Thumbs.db", b"\xD0\xCF\x11\xE0"), ("lab/orbit.ods", &fixture("orbit.ods"))])),
        ("a packed array", gzip(&fixture("rows.npy"))),
    ];
    for (name, bytes) in saved.into_iter().chain(packed) {
        let found = read_with(bytes, json!({})).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(
            found.recording.runs == [plain()] && found.recording.bodies == [[0, 1]],
            "{name}: {:?}",
            found.inspection
        );
    }
    assert!(read(fixture("named.npz")).warns("left out: \"mass\"") && read(fixture("records.npy")).warns("\"note\""));
}

#[test]
fn a_workbooks_dates_are_times_and_an_arrays_first_axis_is_runs() {
    let Track { t, q, .. } = read(fixture("dates.xlsx")).recording.runs.remove(0);
    assert_eq!((t.iter().map(|t| t - 1_709_251_197.0).collect::<Vec<_>>(), q), (plain().t, plain().q));
    let runs = read(fixture("runs.npz")).recording.runs;
    assert!(runs.len() == 2 && runs[0] == plain() && runs[1].q[0] == plain().q[1]);
}

#[test]
fn a_sheet_is_asked_for_and_chosen_by_name_or_number() {
    let book = fixture("sheets.xlsx");
    let question = r#"system.sheet: the file has several tables: "Short", "Whole". Which holds the motion? The longest is "Whole"."#;
    assert_eq!(refusal(&book), question);
    let rows = |sheet: &str| read_with(&book, json!({"sheet": sheet})).map(|found| found.recording.runs[0].clone());
    assert_eq!((rows("Whole"), rows("3")), (Ok(plain()), Ok(plain())));
    assert_eq!(read_with(&book, json!({"sheet": 3})).unwrap().recording.runs[0], plain());
    assert_eq!(rows("Short").unwrap().t, plain().t[..40]);
    assert!(rows("Notes").unwrap_err().to_string().contains(r#"no table "Notes"; it has "Short", "Whole""#));
    let error = read_with(fixture("orbit.csv"), json!({"sheet": "1"})).err().unwrap();
    assert!(error.to_string().contains("it has no sheets"));
}

#[test]
fn what_unpacks_past_the_limit_is_refused() {
    let tenth = vec![b' '; MAX_BYTES as usize / 10];
    let names: Vec<String> = (0..11).map(|i| format!("{i}.csv")).collect();
    let mut members: Vec<(&str, &[u8])> = names.iter().map(|name| (&name[..], &tenth[..])).collect();
    assert!(refusal(gzip(&tenth).repeat(1000)).contains("unpacks to more than the limit of 200 MB"));
    members.push(("xl/workbook.xml", b""));
    assert!(refusal(zip(&members)).contains("unpacks to more than the limit of 200 MB"));
    assert!(
        refusal((0..5).fold(fixture("orbit.csv"), |bytes, _| gzip(&bytes))).contains("archives lie within archives")
    );
    let vast =
        String::from_utf8_lossy(&fixture("rows.npy")[10..128]).replace("(64, 3), }          ", "(64000000000, 3), } ");
    assert!(refusal([&fixture("rows.npy")[..10], vast.as_bytes()].concat()).contains("cells and the limit is"));
}

#[test]
fn a_damaged_or_foreign_container_is_refused_with_a_remedy() {
    for (bytes, cause) in [
        (fixture("sheets.xlsx")[..3000].to_vec(), "save it again"),
        (fixture("orbit.xls")[..3000].to_vec(), "save it again"),
        (gzip(&fixture("orbit.csv"))[..200].to_vec(), "save it again"),
        (fixture("rows.npy")[..500].to_vec(), "cut short"),
        (zip(&[("clip.trk", b"<?xml version=\"1.0\"?>")]), "export its data table"),
        (gzip(&[&[0; 257][..], b"ustar"].concat()), "a tar archive, not a table; unpack it"),
    ] {
        assert!(refusal(&bytes).contains(cause), "{cause}: {}", refusal(&bytes));
    }
}

#[test]
fn a_header_keeps_its_letters_in_every_usual_encoding() {
    let text = String::from_utf8(fixture("orbit.csv")).unwrap();
    for (encoding, header, name, unit) in [
        (encoding_rs::WINDOWS_1252, "t (s),x (µm),y", "x", "µm"),
        (encoding_rs::WINDOWS_1252, "t,Höhe (°),y", "Höhe", "°"),
        (encoding_rs::WINDOWS_1251, "Время (с),Положение (м),y", "Положение", "м"),
        (encoding_rs::SHIFT_JIS, "時間（秒）,位置（m）,y", "位置", "m"),
    ] {
        let table = Table::read(&encoding.encode(&text.replace("t,x,y", header)).0, &mut |_| {}).unwrap();
        assert_eq!((&table.columns[1].name[..], table.columns[1].unit.as_deref()), (name, Some(unit)));
    }
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let marked: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(to_bytes).collect();
        assert!(read(marked).recording.runs == [plain()]);
    }
    assert!(read(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()).recording.runs == [plain()]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, cases: 500, ..ProptestConfig::default() })]
    #[test]
    fn an_array_with_a_damaged_header_is_refused_or_has_even_columns(edits in prop::collection::vec((6..110usize, "[0-9(),'<fiU ]"), 1..4)) {
        for name in ["rows.npy", "records.npy"] {
            let mut bytes = fixture(name);
            edits.iter().for_each(|(at, new)| bytes[*at] = new.as_bytes()[0]);
            if let Ok(table) = Table::read(&bytes, &mut |_| {}) {
                prop_assert!(table.columns.iter().all(|column| column.values.len() == table.rows()));
            }
        }
    }
}
