//! The tables of settings in `docs/reference.md`. `scripts/generate` writes them.

use super::keys::{BOUNDARY_KEYS, BoundaryKey, KEYS, Key, Settings};
use super::range::Range;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/reference.md");

const SOLVER_HEAD: [&str; 5] = ["Key", "Default", "Unit", "Allowed", "Meaning"];
const BOUNDARY_HEAD: [&str; 6] = ["Key", "Default", "Unit", "Allowed", "Kinds", "Meaning"];

fn number(value: f64) -> String {
    match value {
        2_147_483_647.0 => "2³¹ − 1".to_owned(),
        9_007_199_254_740_992.0 => "2⁵³".to_owned(),
        _ if value == 0.0 || (1e-2..1e5).contains(&value.abs()) => value.to_string(),
        _ => format!("{value:e}"),
    }
}

fn allowed(range: Range) -> String {
    match range {
        Range::Any => String::new(),
        Range::Positive => "> 0".to_owned(),
        Range::NotNegative => "≥ 0".to_owned(),
        Range::Between(low, high) => format!("{} to {}", number(low), number(high)),
        Range::Whole(low, high) if high == low + 1.0 => format!("{low}, {high}"),
        Range::Whole(low, high) => format!("whole, {} to {}", number(low), number(high)),
        Range::Angle => "1° to 179°".to_owned(),
    }
}

fn row(cells: &[&str]) -> String {
    let cell = |text: &&str| if text.is_empty() { " |".to_owned() } else { format!(" {text} |") };
    format!("|{}\n", cells.iter().map(cell).collect::<String>())
}

fn solver_row(key: &Key) -> String {
    let default = match key.name {
        "target_volume" => "the mesh's".to_owned(),
        name => number(Settings::default().get(name).unwrap()),
    };
    row(&[&format!("`{}`", key.name), &default, key.unit, &allowed(key.range), key.meaning])
}

fn boundary_row(key: &BoundaryKey) -> String {
    let default = if key.range == Range::Angle { "unset" } else { "0" };
    let kinds: Vec<&str> =
        key.kinds.iter().map(|it| it.noun().split_once(' ').unwrap().1).collect();
    let name = format!("`{}`", key.name);
    row(&[&name, default, key.unit, &allowed(key.range), &kinds.join(", "), key.meaning])
}

/// The page, with these rows in the table that has this head.
fn with_rows(page: &str, head: &[&str], rows: String) -> String {
    let head = format!("{}{}|\n", row(head), "|---".repeat(head.len()));
    let (before, table) = page.split_once(&head).expect("the reference has the table's head");
    let (_, after) = table.split_once("\n\n").expect("a blank line ends the table");
    format!("{before}{head}{rows}\n{after}")
}

fn with_tables(page: &str) -> String {
    let page = with_rows(page, &SOLVER_HEAD, KEYS.iter().map(solver_row).collect());
    with_rows(&page, &BOUNDARY_HEAD, BOUNDARY_KEYS.iter().map(boundary_row).collect())
}

fn read_page() -> String {
    std::fs::read_to_string(PATH).unwrap().replace("\r\n", "\n")
}

#[test]
fn the_tables_are_those_of_the_keys() {
    let page = read_page();
    let generated = with_tables(&page);
    let first_difference = page.lines().zip(generated.lines()).find(|(old, new)| old != new);
    assert!(
        page == generated,
        "docs/reference.md is out of date. Run scripts/generate.\n{first_difference:#?}"
    );
}

#[test]
#[ignore = "writes docs/reference.md; scripts/generate runs it"]
fn write_tables() {
    std::fs::write(PATH, with_tables(&read_page())).unwrap();
}
