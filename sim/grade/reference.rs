//! Runs the spec's solution for the expected values that the spec leaves out.

use std::sync::Arc;

use super::build::build;
use super::compare::Expected;
use super::intake::Work;
use super::run::Trial;
use super::spec::{Kind, Spec, Test};
use crate::source::{Diagnostic, Sources};

pub fn fill_in(mut spec: Spec) -> Result<Spec, Diagnostic> {
    let work = Work::of_reference(&spec);
    for position in 0..spec.tests.len() {
        let test = &spec.tests[position];
        if matches!(test.kind, Kind::Function { answers: None, .. })
            || test.console.from_reference.is_some()
        {
            spec.tests[position] = Arc::new(completed(&spec, test, &work)?);
        }
    }
    Ok(spec)
}

fn completed(spec: &Spec, test: &Arc<Test>, work: &Work) -> Result<Test, Diagnostic> {
    let fails = |cause: &Diagnostic, sources: &Sources| {
        Diagnostic::error("spec", format!("the reference fails the test `{}`", test.name))
            .at(test.place)
            .note(cause.render(sources, false))
    };
    let build =
        build(spec, test.recipe, work).map_err(|it| fails(&it.diagnostics[0], &it.sources))?;
    let trial = Trial::start(test, &build).and_then(|mut trial| trial.finish().map(|()| trial));
    let trial = trial.map_err(|it| fails(&it.into_diagnostic(), &build.program.sources))?;
    let mut test = Test::clone(test);
    if let Kind::Function { answers, .. } = &mut test.kind {
        *answers = Some(trial.referee.recorded().into());
    }
    if let Some(rule) = test.console.from_reference {
        let text = super::compare::as_text(&trial.host.output);
        test.console.output = Some(Expected::Text(text, rule));
        test.console.exit = trial.machine.exit_status();
    }
    Ok(test)
}
