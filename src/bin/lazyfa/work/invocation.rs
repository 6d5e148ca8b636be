//! What the subcommands that load operands share, from their start to their report.

use lazyfa::{Checker, Result};

use super::operands::Operands;
use super::signals;
use super::task::Task;
use super::watchdog::{self, Duty};
use crate::options::flags::{Common, Reporting};
use crate::output::console::show;
use crate::output::progress::Progress;
use crate::output::report::{Answer, Exit, Report};

pub(crate) struct Invocation {
    pub(crate) task: Task,
    pub(crate) operands: Operands,
    pub(crate) progress: Progress,
    pub(crate) reporting: Reporting,
    /// Whether standard output is for an automaton.
    pub(crate) stdout_taken: bool,
    pub(crate) has_timeout: bool,
}

impl Invocation {
    /// It is never freed: the end of the process does that much faster.
    pub(crate) fn start(flags: &Common) -> &'static mut Self {
        let Common { reading, limiting, reporting } = flags;
        let limits = limiting.limits().cancel_with(&signals::interrupt()).on_progress(|_| watchdog::wake());
        let mut task = Task::start(&limits);
        task.wishes.ask(reading);
        Box::leak(Box::new(Invocation {
            progress: Progress::start(&task.job, reporting.quiet),
            task,
            operands: Operands::new(reading.clone()),
            reporting: *reporting,
            stdout_taken: false,
            has_timeout: limiting.timeout.is_some(),
        }))
    }

    /// Does `work` and reports what came of it.
    pub(crate) fn answer(flags: &Common, work: impl FnOnce(&mut Invocation) -> Result<Answer>) -> Exit {
        let invocation = Invocation::start(flags);
        invocation.arm_watchdog();
        let result = work(invocation);
        watchdog::disarm();
        invocation.progress.end();
        invocation.report(None, result)
    }

    pub(crate) fn arm_watchdog(&self) {
        let Invocation { reporting, stdout_taken, .. } = *self;
        watchdog::arm(Duty {
            job: self.task.job.clone(),
            progress: self.progress.clone(),
            reporting,
            stdout_taken,
        });
    }

    /// `checker` for the one answer of a process. It frees nothing, so the report does not wait for that.
    pub(crate) fn enlist(&self, checker: Checker) -> &'static Checker {
        Box::leak(Box::new(checker.limits(self.task.job.limits()).cache_capacity(usize::MAX)))
    }

    pub(crate) fn report(&mut self, line: Option<usize>, result: Result<Answer>) -> Exit {
        let report = Report { line, ..self.task.report(result) };
        self.progress.aside(|| signals::while_blocking(|| show(&report, self.reporting, self.stdout_taken)))
    }
}
