//! Answers the benchmark's requests for fml-engine. ../../line-session.ts defines them.

use std::error::Error;
use std::fs;
use std::hint::black_box;
use std::time::Instant;

use fml_check::{CoreDefinitions, Release};
use fml_engine::{ConceptMapSet, Engine, FhirPathExpressions, Limits, MapSet};
use fml_model::StructureMap;
use serde_json::{Value, json};

type Outcome<T> = Result<T, Box<dyn Error>>;

struct Prepared<'a> {
    engine: Engine<'a, FhirPathExpressions>,
    cases: Vec<(StructureMap, Vec<u8>)>,
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap_or_default() as usize
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn read_map(file: &str) -> Outcome<StructureMap> {
    Ok(fml_model::compile(&fs::read_to_string(file)?).map)
}

impl Prepared<'_> {
    async fn run(&self, index: &Value) -> Outcome<Vec<u8>> {
        let (map, input) = &self.cases[number(index)];
        let source = serde_json::from_slice(input)?;
        let result = self
            .engine
            .transform(map, &source)
            .await
            .map_err(|error| error.message)?;
        Ok(serde_json::to_vec(&result.target)?)
    }

    async fn perform(&self, request: &Value) -> Outcome<Value> {
        if request["op"] == "run" {
            fs::write(text(&request["output"]), self.run(&request["index"]).await?)?;
            return Ok(json!({}));
        }
        let start = Instant::now();
        for _ in 0..number(&request["passes"]) {
            for index in items(&request["indexes"]) {
                black_box(self.run(index).await?);
            }
        }
        Ok(json!({ "value": start.elapsed().as_secs_f64() * 1000.0 }))
    }
}

async fn serve() -> Outcome<()> {
    let mut lines = std::io::stdin().lines();
    let first: Value = serde_json::from_str(&lines.next().ok_or("No job came.")??)?;
    let job = &first["job"];
    if !items(&job["packages"]).is_empty() {
        return Err("It reads no XML.".into());
    }
    let (mut maps, mut concept_maps) = (MapSet::new(), ConceptMapSet::new());
    for file in items(&job["load"]).iter().map(text) {
        if file.ends_with(".json") {
            concept_maps.add(serde_json::from_slice(&fs::read(file)?)?);
        } else {
            maps.add(read_map(file)?);
        }
    }
    let mut cases = Vec::new();
    for case in items(&job["cases"]) {
        cases.push((
            read_map(text(&case["map"]))?,
            fs::read(text(&case["input"]))?,
        ));
    }
    let release = if job["fhirVersion"] == "5.0" {
        Release::R5
    } else {
        Release::R4
    };
    let definitions = CoreDefinitions::new(release);
    // By default it stops before the end of the largest Bundle.
    let limits = Limits {
        max_rules: u64::MAX,
        max_values: usize::MAX,
        ..Limits::default()
    };
    let engine = Engine::new(&definitions, FhirPathExpressions::new(release).await?)
        .with_maps(&maps)
        .with_concept_maps(&concept_maps)
        .with_limits(limits);
    let prepared = Prepared { engine, cases };
    println!("{{}}");
    for line in lines {
        let reply = prepared.perform(&serde_json::from_str(&line?)?).await;
        println!(
            "{}",
            reply.unwrap_or_else(|error| json!({ "error": error.to_string() }))
        );
    }
    Ok(())
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
    if let Err(error) = serve().await {
        println!("{}", json!({ "error": error.to_string() }));
    }
}
