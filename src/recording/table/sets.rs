//! Finds sets of like columns that stand side by side.

use super::columns::Column;
use super::quantity::{self, Kind};

/// The columns of one run or one body.
pub struct Set {
    /// Empty where it has none.
    pub heading: String,
    pub columns: Vec<usize>,
}

/// By their headings, or else by their clocks.
pub fn find(all: &[Column]) -> Option<Vec<Set>> {
    by_heading(all).or_else(|| by_clock(all))
}

/// A set for each column that may be a coordinate: those whose names say so, or else those whose names say nothing.
pub fn singles(all: &[Column]) -> Vec<Set> {
    let time = clock(all, &(0..all.len()).collect::<Vec<_>>());
    let moves = |&i: &usize| {
        Some(i) != time && all[i].labels.is_empty() && !all[i].rises() && all[i].values.iter().any(|x| !x.is_nan())
    };
    let of =
        |kinds: &[Kind]| (0..all.len()).filter(|&i| kinds.contains(&all[i].kind())).filter(moves).collect::<Vec<_>>();
    let columns = Some(of(&[Kind::Position, Kind::Angle]))
        .filter(|named| !named.is_empty())
        .unwrap_or_else(|| of(&[Kind::Unknown]));
    columns.into_iter().map(|i| Set { heading: all[i].quantity.clone(), columns: vec![i] }).collect()
}

/// A set for each heading.
pub fn headed(all: &[Column]) -> Vec<Set> {
    let mut sets: Vec<Set> = Vec::new();
    for (i, heading) in all.iter().enumerate().filter_map(|(i, column)| Some((i, column.group.as_ref()?))) {
        match sets.iter_mut().find(|set| set.heading == *heading) {
            Some(set) => set.columns.push(i),
            None => sets.push(Set { heading: heading.clone(), columns: vec![i] }),
        }
    }
    sets
}

/// Those whose headings name runs, or that hold a quantity which another holds too.
fn by_heading(all: &[Column]) -> Option<Vec<Set>> {
    let is_shared = |&i: &usize| {
        let twin =
            |other: &Column| other.group.is_some() && other.group != all[i].group && other.quantity == all[i].quantity;
        all[i].kind() != Kind::Time && all.iter().any(twin)
    };
    let mut sets = headed(all);
    sets.retain(|set| quantity::is_of_run(&set.heading) || set.columns.iter().any(is_shared));
    let number = |set: &Set| quantity::words(&set.heading).last()?.parse::<u32>().ok();
    sets.sort_by_key(|set| number(set).filter(|_| quantity::is_of_run(&set.heading)).unwrap_or(u32::MAX));
    (sets.len() > 1).then_some(sets)
}

/// Where the same names repeat, each time from a clock on, and perhaps each time with a word of their own.
fn by_clock(all: &[Column]) -> Option<Vec<Set>> {
    let letters = |text: &str| text.replace(|c: char| !c.is_alphabetic(), "");
    let named: Vec<usize> = (0..all.len()).filter(|&i| !all[i].quantity.is_empty()).collect();
    let first = named.iter().position(|&i| Some(i) == clock(all, &named))?;
    let is_clock =
        |i: usize| all[i].kind() == all[named[first]].kind() && (all[i].kind() == Kind::Time || all[i].rises());
    let width = (2..=(named.len() - first) / 2).find(|&width| is_clock(named[first + width]))?;
    let blocks = || named[first..].chunks(width);
    let words = |block: &[usize], i: usize| {
        let words = quantity::words(&all[i].quantity);
        let is_common = |word: &&String| block.iter().all(|&j| quantity::words(&all[j].quantity).contains(word));
        let (common, own): (Vec<&String>, Vec<&String>) = words.iter().partition(is_common);
        [common, own].map(|words| words.into_iter().cloned().collect::<Vec<_>>().join(" "))
    };
    let model = &named[first..first + width];
    let is_like = |block: &[usize], (&i, &j): (&usize, &usize)| {
        // In `time_x, x, time_y, y` the word of their own is the coordinate.
        let ([common, own], [_, other]) = (words(block, i), words(model, j));
        letters(&all[i].quantity) == letters(&all[j].quantity)
            || own == other && (!own.is_empty() || quantity::kind(&common, None) == Kind::Unknown)
    };
    let alike = blocks().all(|block| block.len() == width && block.iter().zip(model).all(|pair| is_like(block, pair)));
    let set = |block: &[usize]| Set { heading: all[block[0]].group.clone().unwrap_or_default(), columns: block.into() };
    alike.then(|| blocks().map(set).collect())
}

/// The one of these that is the time: by its name, or else the first if it rises.
pub fn clock(all: &[Column], among: &[usize]) -> Option<usize> {
    let rising = || among.first().filter(|&&i| among.len() > 1 && all[i].kind() == Kind::Unknown && all[i].rises());
    among.iter().find(|&&i| all[i].kind() == Kind::Time).or_else(rising).copied()
}
