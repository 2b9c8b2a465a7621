//! Each bundled file still offers the relations and rules that it did.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use crate::common::{Scratch, run};

/// Each field is a list, separated by white space.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Offer {
    imports: String,
    items: String,
    stored: String,
    helpers: String,
    rules: String,
}

fn stem(path: &str) -> &str {
    path.rsplit('/').next().unwrap()
}

/// The file's own offer, and those of all that it imports.
fn with_imports<'a>(offers: &'a BTreeMap<String, Offer>, name: &str) -> Vec<&'a Offer> {
    let (_, offer) = offers.iter().find(|(path, _)| stem(path) == name).unwrap();
    let imported = offer.imports.split_whitespace().flat_map(|import| with_imports(offers, import));
    imported.chain([offer]).collect()
}

/// `name/2` as `name(_, _)`.
fn literal(relation: &str) -> String {
    match relation.split_once('/').unwrap() {
        (name, "0") => name.to_owned(),
        (name, arity) => format!("{name}({})", vec!["_"; arity.parse().unwrap()].join(", ")),
    }
}

#[test]
fn every_relation_and_rule_can_still_be_imported() {
    let offers: BTreeMap<String, Offer> = toml::from_str(include_str!("relations.toml")).unwrap();
    assert_eq!(offers.len(), 46);
    let (scratch, mut files) = (Scratch::new(), vec!["check".to_owned()]);
    for path in offers.keys() {
        let all = with_imports(&offers, stem(path));
        let each = |field: fn(&Offer) -> &str, statement: &dyn Fn(&str) -> String| {
            let names: BTreeSet<_> = all.iter().flat_map(|offer| field(offer).split_whitespace()).collect();
            names.into_iter().map(statement).collect::<String>()
        };
        let uses = [
            each(|offer| &offer.items, &|item| format!("rule concluding: ---- {}.\n", literal(item))),
            each(|offer| &offer.stored, &|row| format!("rule using: {} ---- users_item.\n", literal(row))),
            each(|offer| &offer.helpers, &|helper| format!("users_helper if {}.\n", literal(helper))),
        ];
        let replacements =
            each(|offer| &offer.rules, &|rule| format!("replace rule {rule}: ---- users_item.\n"));
        for (kind, import, body) in
            [("uses", &path[..], uses.concat()), ("replaces", stem(path), replacements)]
        {
            let text = format!("import \"{import}\".\nitem users_item.\n{body}");
            files.push(scratch.file(&format!("{kind}-{}.rules", stem(path)), text));
        }
    }
    let checked = run(&files.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(checked.code, 0, "{}", checked.stderr);
}
