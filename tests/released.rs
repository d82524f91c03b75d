//! Links that each release made still mean what they meant. The data is never regenerated.

use serde_json::Value;

/// Every field of `meant` stands in `now`, which may have more.
fn assert_holds(meant: &Value, now: &Value, place: &str) {
    match meant {
        Value::Object(fields) => {
            fields.iter().for_each(|(name, value)| {
                assert_holds(value, &now[name], &format!("{place}.{name}"))
            });
        }
        Value::Array(items) => {
            assert_eq!(now.as_array().map(Vec::len), Some(items.len()), "{place}");
            items
                .iter()
                .enumerate()
                .for_each(|(at, item)| assert_holds(item, &now[at], &format!("{place}[{at}]")));
        }
        _ => assert_eq!(now, meant, "{place}"),
    }
}

#[test]
fn every_released_link_means_what_it_meant() {
    let mut count = 0;
    for file in std::fs::read_dir("tests/data/released").unwrap() {
        let links: Value =
            serde_json::from_slice(&std::fs::read(file.unwrap().path()).unwrap()).unwrap();
        for (name, case) in links.as_object().unwrap() {
            let json = gasdim::analyze(case["link"].as_str().unwrap()).unwrap().to_json().unwrap();
            assert_holds(&case["means"], &serde_json::from_str(&json).unwrap(), name);
            gasdim::verify(&json).unwrap_or_else(|error| panic!("{name}: {error}"));
            count += 1;
        }
    }
    assert!(count >= 19);
}

#[test]
fn the_public_types_cross_threads() {
    fn crosses<T: Send + Sync + 'static>() {}
    crosses::<(gasdim::Report, gasdim::DesignReport, gasdim::Audit, gasdim::Verified, gasdim::Error)>(
    );
    let report = gasdim::analyze("operation,a,b\nx,1,0\ny,0,1\ncapacity,1,1").unwrap();
    let design =
        std::thread::spawn(move || report.design(&gasdim::DesignOptions::new(2))).join().unwrap();
    assert_eq!(design.unwrap().design.alpha.to_string(), "1");
    assert_eq!(gasdim::analyze("operation,a\nx,-1").unwrap_err().kind(), gasdim::ErrorKind::Input);
}
