//! All that a file of format 1 says about the liquid and its settings arrives.

use crate::file::{Entries, assemble, entries, load, numbers, save};
use crate::samples::files_of;

/// What format 2 calls an entry, or `None` if it has no copy of it.
fn successor(name: &str) -> Option<String> {
    match name {
        // Multipliers that each solve finds again.
        _ if name.ends_with("/hold") || name.ends_with("/spin") => None,
        // These flags have tests of their own.
        "insists_on_volume" | "report/is_released" => None,
        "pace" => Some("hint/step_control".to_owned()),
        _ if name.starts_with("search/origin/") => Some(name.to_owned()),
        _ if name.starts_with("search/") || name == "factor_origin" => None,
        _ => Some(name.to_owned()),
    }
}

#[test]
fn version_1_opens_whole() {
    for bytes in files_of(1) {
        let saved = entries(&save(&load(&bytes).unwrap()));
        for (name, value) in entries(&bytes) {
            let arrives = successor(&name).is_none_or(|it| saved.contains(&(it, value)));
            assert!(arrives, "\"{name}\" is lost or changed");
        }
    }
}

#[test]
fn the_host_reads_the_settings_and_fields_of_the_file() {
    for bytes in files_of(1) {
        let (old, solver) = (entries(&bytes), load(&bytes).unwrap());
        let number = |name: &str| numbers(&old, name)[0];
        for (name, key) in
            old.iter().filter_map(|it| Some((&it.0, it.0.strip_prefix("settings/")?)))
        {
            assert_eq!(solver.get(key), Ok(number(name)), "{key}");
        }
        assert_eq!((solver.get("order"), solver.get("check_stability")), (Ok(2.0), Ok(0.0)));
        assert_eq!(solver.get("converged"), Ok(number("report/is_converged")));

        let (length, tension) = (number("units/length"), number("units/tension"));
        let (dim, origin) = (solver.dim(), numbers(&old, "units/origin"));
        let vectors = |name: &str, unit: f64, zero: &[f64]| -> Vec<f64> {
            let in_host_units = |it: &[f64]| [0, 1, 2].map(|k| zero[k] + unit * it[k]);
            numbers(&old, name).chunks(3).flat_map(|it| in_host_units(it)[..dim].to_vec()).collect()
        };
        let pressure = numbers(&old, "readings/pressure");
        let fields = [
            ("position", vectors("body/points", length, &origin)),
            ("velocity", vectors("body/velocity", tension / number("units/viscosity"), &[0.0; 3])),
            ("pressure", pressure.iter().map(|it| it * tension / length).collect()),
        ];
        for (field, expected) in fields {
            let found = solver.query_mesh(field).unwrap();
            assert_eq!(found.len(), expected.len());
            assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-14), "{field}");
        }
    }
}

/// The first sample with these numbers, as format 2 has it.
fn migrated(changes: &[(&str, f64)]) -> Entries {
    let mut old = entries(&files_of(1)[0]);
    for (name, value) in changes {
        old.iter_mut().find(|it| it.0 == *name).unwrap().1 = value.to_le_bytes().to_vec();
    }
    entries(&save(&load(&assemble(1, &old)).unwrap()))
}

#[test]
fn a_host_that_asked_to_hold_the_volume_still_does() {
    let given = |flag| {
        let names = migrated(&[("insists_on_volume", flag)]).into_iter().map(|it| it.0);
        names.filter(|it| it.starts_with("given/")).collect::<Vec<_>>()
    };
    assert_eq!((given(0.0), given(1.0)), (vec![], vec!["given/hold_volume".to_owned()]));
}

#[test]
fn a_released_drop_stays_released_in_every_direction() {
    let released = |flag| numbers(&migrated(&[("report/is_released", flag)]), "report/released");
    assert_eq!(released(0.0), [0.0; 0]);
    assert_eq!(released(1.0), [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]);
}
