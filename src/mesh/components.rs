//! Connected components of a graph.

/// For each of `count` items, the lowest item that the links connect it with.
pub(crate) fn components(count: usize, links: impl IntoIterator<Item = [usize; 2]>) -> Vec<usize> {
    let mut parents: Vec<usize> = (0..count).collect();
    for link in links {
        let [a, b] = link.map(|mut item| {
            while parents[item] != item {
                parents[item] = parents[parents[item]];
                item = parents[item];
            }
            item
        });
        parents[a.max(b)] = a.min(b);
    }
    for item in 0..count {
        parents[item] = parents[parents[item]];
    }
    parents
}
