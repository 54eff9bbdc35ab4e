//! Sorting for short lists.

/// A stable insertion sort. Each use of the standard one would add some kilobytes to the page's first load.
pub fn sort_few<T, Key: PartialOrd>(items: &mut [T], key: impl Fn(&T) -> Key) {
    for next in 1..items.len() {
        let own = key(&items[next]);
        let place = items[..next].partition_point(|item| key(item) <= own);
        (place..next).rev().for_each(|i| items.swap(i, i + 1));
    }
}
