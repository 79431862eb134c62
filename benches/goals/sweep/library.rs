//! The sweep's calls of the library.

use std::hint::black_box;
use std::time::Instant;

use lvt::{Policy, Registrar, Table, ZoneRegistrar};

use super::Row;
use super::inputs::Shape;
use crate::common::Sandbox;

pub struct Loaded {
    bytes: Vec<u8>,
    /// The zone's, the first table first.
    tables: Vec<Table>,
    old: Table,
    reference: Table,
    names: String,
}

type Call = fn(&Loaded);

pub const CALLS: [(&str, Call); 8] = [
    ("read", |loaded| drop(black_box(Table::from_bytes("t", loaded.bytes.clone())))),
    ("check", |loaded| drop(black_box(loaded.tables[0].check(Policy::default())))),
    ("package", |loaded| {
        let registrar = Registrar::new(&loaded.tables[..1], Policy::default());
        black_box(loaded.names.lines().filter(|name| registrar.package(name).is_ok()).count());
    }),
    ("collisions", |loaded| {
        black_box(
            Registrar::new(&loaded.tables[..1], Policy::default()).collisions(&Vec::from_iter(loaded.names.lines())),
        );
    }),
    ("index", |loaded| {
        let zone = ZoneRegistrar::new(loaded.tables.clone(), Policy::default());
        black_box(loaded.names.lines().filter_map(|name| zone.index_label(name).ok()).count());
    }),
    ("compatibility", |loaded| drop(black_box(lvt::compatibility(&loaded.old, &loaded.tables[0], Policy::default())))),
    ("conformance", |loaded| {
        drop(black_box(lvt::conformance(&loaded.tables[0], &loaded.reference, Policy::default())))
    }),
    ("harmony", |loaded| drop(black_box(lvt::harmony(&loaded.tables, &[], Policy::default())))),
];

pub fn row(name: String, call: Call, shape: Shape, projects: &[Sandbox; 3]) -> Row {
    let time = |sandbox: &Sandbox| {
        let path = |stem: &str| sandbox.path(&format!("{stem}.{}", shape.ending()));
        let members = (1..).map(|number| path(&format!("member-{number}"))).take_while(|path| path.exists());
        let loaded = Loaded {
            bytes: std::fs::read(path("t")).unwrap(),
            tables: [path("t")].into_iter().chain(members).map(|path| Table::open(path).unwrap()).collect(),
            old: Table::open(path("old")).unwrap(),
            reference: Table::open(path("reference")).unwrap(),
            names: sandbox.read("names"),
        };
        let once = |_| {
            let started = Instant::now();
            call(&loaded);
            started.elapsed().as_secs_f64() * 1000.0
        };
        (0..2).map(once).fold(f64::MAX, f64::min)
    };
    Row::judged_by_growth(name, projects.each_ref().map(time))
}
