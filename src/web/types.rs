//! The page's types, as TypeScript: each request with its progress and its result, and all that these hold.

use std::collections::BTreeMap;

use ts_rs::{Config, TS, TypeVisitor};

use super::figures::FigureRequest;
use super::gpu_messages::{Agreements, Speed, SpeedRequest, Steps, TogetherRequest, TrainedTogether};
use super::message::{OfModel, Refusal};
use super::requests::CpuRequest;
use super::trace::Curve;
use super::worker::{Part, Snapshot};
use crate::experiment::sweep::Row;
use crate::plot::{Frame, View};
use crate::view::fields::Field;

/// What the page writes, each with the fields that it may not leave out.
const PARTIAL: [(&str, &str); 6] = [
    ("Drawing", r#""panels""#),
    ("Panel", r#""marks""#),
    ("Axis", "never"),
    ("Mark", r#""x""#),
    ("Stage", r#""title" | "details""#),
    ("View", r#""width" | "theme""#),
];

/// What Rust reads from untyped JSON.
const DRAFT: &str = "type Needs<Key extends keyof T, T> = Partial<T> & Pick<T, Key>;
type Open<T> = { [Key in keyof T]?: T[Key] | null };
/** An experiment as it is written: any field may be left to its default. */
export type Draft<System = SystemSpec> = { system: Open<System>, model?: Open<ModelSettings>, \
training?: Open<TrainingSettings>, rollout?: Open<RolloutSettings>, backend?: BackendChoice };
export type FormulaDraft = Draft<Formula & { name: \"formula\" }> & { model: object };
export type DataDraft = Draft<DataFile & { name: \"data\" }> & { system: { file: string }, model: object };
export type ValueRange = { from?: number, to?: number, count?: number, scale?: string };";

/// The only progress of a request that is answered at once: the share of a file that is read.
#[derive(TS)]
#[ts(type = r#"{ progress: { phase: "reading", done: number, total: 1 } }"#)]
pub(super) struct Reading;

pub(super) struct Declarations {
    config: Config,
    types: BTreeMap<String, String>,
    requests: Vec<String>,
}

impl Declarations {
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

/// The text of `www/types.d.ts`.
pub fn declarations() -> String {
    let config = Config::new().with_large_int("number");
    let mut all = Declarations { config, types: BTreeMap::new(), requests: Vec::new() };
    FigureRequest::declare(&mut all);
    CpuRequest::declare(&mut all);
    all.request::<TogetherRequest, Steps, TrainedTogether>("TrainTogether");
    all.request::<SpeedRequest, (), Speed>("Speed");
    all.request::<OfModel, (), Agreements>("Agreement");
    all.visit::<(Refusal, Part, Snapshot, Curve, Row, View, Frame, Field)>();
    let (types, requests) = (Vec::from_iter(all.types.into_values()).join("\n\n"), all.requests.join("\n"));
    format!(
        "// Made by `cargo xtask types` from src/web/types.rs.\n\nexport interface Requests {{\n{requests}\n}}\n\n{DRAFT}\n\n{types}\n"
    )
}
