//! What version 1 published, which every later release must open.

use noether_lab::file_kind::FileKind;
use noether_lab::publication::{FigureKind, Publication};

#[test]
fn a_link_and_a_site_of_version_1_open_whole() {
    let address = include_str!("../fixtures/published-link-1.txt").trim_end();
    let archive = include_bytes!("../fixtures/published-site-1.zip");
    assert_eq!(FileKind::of(archive), FileKind::Site);
    let page = Publication::from_link(address.strip_prefix("#published/").unwrap()).unwrap();
    assert_eq!(Publication::from_zip(archive).unwrap(), page);
    assert_eq!(page.for_readers().unwrap(), page, "nothing of it is dropped");
    let outlines = page.outlines().unwrap();
    let live: Vec<usize> = outlines.iter().map(|own| own.live.len()).collect();
    assert_eq!(live, [2, 1, 1, 4]);
    assert!(outlines[2].offered.contains(&FigureKind::Residuals));
}
