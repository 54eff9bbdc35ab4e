//! Collects TypeScript declarations: of requests, and of all the types that they hold.

use std::collections::BTreeMap;

use ts_rs::{Config, TS, TypeVisitor};

/// What the page writes, each with the fields that it may not leave out.
const PARTIAL: [(&str, &str); 6] = [
    ("Drawing", r#""panels""#),
    ("Panel", r#""marks""#),
    ("Axis", "never"),
    ("Mark", r#""x""#),
    ("Stage", r#""title" | "details""#),
    ("View", r#""width" | "theme""#),
];

/// The only progress of a request that is answered at once: the share of a file that is read.
#[derive(TS)]
#[ts(type = r#"{ progress: { phase: "reading", done: number, total: 1 } }"#)]
pub(super) struct Reading;

pub(super) struct Declarations {
    config: Config,
    pub types: BTreeMap<String, String>,
    pub requests: Vec<String>,
}

impl Declarations {
    pub fn new() -> Self {
        Self { config: Config::new().with_large_int("number"), types: BTreeMap::new(), requests: Vec::new() }
    }

    /// `variant` is its name in Rust.
    pub fn request<Request: TS + 'static, Progress: TS + 'static, Result: TS + 'static>(&mut self, variant: &str) {
        let snake =
            |(i, c): (usize, char)| format!("{}{}", if i > 0 && c.is_uppercase() { "_" } else { "" }, c.to_lowercase());
        let name: String = variant.char_indices().map(snake).collect();
        let [request, progress, result] = [self.name::<Request>(), self.name::<Progress>(), self.name::<Result>()];
        self.requests.push(format!("  {name}: {{ request: {request}, progress: {progress}, result: {result} }};"));
    }

    fn name<T: TS + 'static>(&mut self) -> String {
        self.visit::<T>();
        T::name(&self.config)
    }
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        T::visit_generics(self);
        if T::output_path().is_none() {
            return;
        }
        let (name, mut declaration) = (T::ident(&self.config), T::decl(&self.config));
        if let Some((_, needed)) = PARTIAL.iter().find(|(partial, _)| *partial == name) {
            declaration = format!("type {name} = Needs<{needed}, {}>;", T::inline(&self.config));
        }
        let declaration = format!("{}export {declaration}", T::docs().unwrap_or_default());
        match self.types.insert(name.clone(), declaration.clone()) {
            Some(earlier) => assert_eq!(earlier, declaration, "two types are named {name}; give one a ts(rename)"),
            None => T::visit_dependencies(self),
        }
    }
}
