//! The core of a registry: first come, first served.
//!
//! `cargo run --example registry -- tables/zh-hant.txt 網路 网路 大學`

use std::error::Error;

use lvt::{Package, Policy, Registrar, Severity, Standing, Table};

fn holds(package: &Package, label: &str) -> bool {
    matches!(package.standing(label), Some(Standing::Zone | Standing::Reserved))
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let table = Table::open(arguments.next().ok_or("give a table, then labels")?)?;
    if let Some(error) = table.check(Policy::default()).iter().find(|found| found.severity == Severity::Error) {
        return Err(format!("line {}: {}", error.line, error.message).into());
    }
    let registrar = Registrar::new([&table], Policy::default());
    let mut registered: Vec<Package> = Vec::new();
    for label in arguments {
        let package = match registrar.package(&label) {
            Ok(package) => package,
            Err(refusal) => {
                println!("{label} is refused: {refusal}");
                continue;
            }
        };
        if let Some(earlier) = registered.iter().find(|earlier| holds(earlier, package.u_label())) {
            println!("{label} is refused: it belongs to {}", earlier.u_label());
            continue;
        }
        println!("{label} is registered, with {} labels in its package", package.candidates());
        // Zone labels come first, so the reserved ones, which can be countless, are never listed.
        for variant in package.variants().take_while(|variant| variant.standing != Standing::Reserved) {
            if variant.standing == Standing::Zone && !registered.iter().any(|earlier| holds(earlier, &variant.label)) {
                println!("  delegate {}", variant.a_label.unwrap_or_default());
            }
        }
        registered.push(package);
    }
    Ok(())
}
