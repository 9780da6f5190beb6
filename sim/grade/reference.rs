//! Runs the spec's solution for the expected values that the spec leaves out.

use std::sync::Arc;

use super::Mistake;
use super::build::build;
use super::compare::Expected;
use super::intake::Work;
use super::run::{Junk, Trial, judge};
use super::spec::{Kind, Spec, Test};
use crate::source::{Diagnostic, Sources};

pub fn fill_in(mut spec: Spec) -> Result<Spec, Diagnostic> {
    let work = Work::of_reference(&spec);
    for position in 0..spec.tests.len() {
        let test = &spec.tests[position];
        if matches!(test.kind, Kind::Function { answers: None, .. })
            || test.console.from_reference.is_some()
        {
            spec.tests[position] = completed(&spec, test, &work)?;
        }
    }
    Ok(spec)
}

fn completed(spec: &Spec, test: &Arc<Test>, work: &Work) -> Result<Arc<Test>, Diagnostic> {
    let fails = |cause: &Diagnostic, sources: &Sources| {
        Diagnostic::error("spec", format!("the reference fails the test `{}`", test.name))
            .at(test.place)
            .note(cause.render(sources, false))
    };
    let build =
        build(spec, test.recipe, work).map_err(|it| fails(&it.diagnostics[0], &it.sources))?;
    // Values that came of junk would be expected of every student.
    let without_junk = Arc::new(Test { junk: Junk::NONE, ..Test::clone(test) });
    let trial =
        Trial::start(&without_junk, &build).and_then(|mut trial| trial.finish().map(|()| trial));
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
    let test = Arc::new(test);
    let mend = |it: Box<Mistake>| {
        let help = "mend the solution, or let everything start as 0 with `junk = false`";
        fails(&it.into_diagnostic(), &build.program.sources).help(help)
    };
    judge(&test, &build).judged.map(|()| test).map_err(mend)
}
