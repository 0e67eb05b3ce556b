//! What `fan` prints.

use escalier::{Cone, Fan};

use super::{counted, joined, json, table};

pub fn show(fan: &Fan, is_json: bool) -> String {
    if is_json {
        return json::object([("cones", json::lines(fan.cones().iter().map(as_json)))]) + "\n";
    }
    let cones = fan.cones().iter().zip(1..).map(|(cone, number)| {
        let mut rows = vec![
            vec!["weight".into(), joined(cone.weight(), ",")],
            vec!["rays".into(), joined(cone.rays().iter().map(|ray| format!("({})", joined(ray, ","))), " ")],
        ];
        let labels = ["basis"].into_iter().chain(std::iter::repeat(""));
        rows.extend(labels.zip(cone.basis().to_string().split(",\n")).map(|(label, f)| vec![label.into(), f.into()]));
        format!("\ncone {number}\n{}", joined(table(&rows).lines().map(|line| format!("  {line}\n")), ""))
    });
    format!("{}; in each basis the leading terms come first\n{}", counted(fan.cones().len(), "cone"), joined(cones, ""))
}

fn as_json(cone: &Cone) -> String {
    json::object([
        ("weight", json::array(cone.weight())),
        ("leading", json::strings(cone.basis().generators().filter_map(|f| f.leading_monomial()))),
        ("basis", json::strings(cone.basis().generators())),
        ("rays", json::array(cone.rays().iter().map(json::array))),
        ("walls", json::array(cone.walls().iter().map(json::array))),
    ])
}
