//! One call from Python: its options, and how it runs without the GIL and yet sees Ctrl-C.
//!
//! Python runs signal handlers only on its main thread, and only when asked. So the library's listener
//! for progress asks now and then, if it finds itself on the calling thread. No thread is started for
//! that, and short work never gets so far.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use lazyfa::{Cancel, Checker, Error, Limit, Limits, Method, Order};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{choose, exception, unwound};
use crate::symbols::names;

/// Taking the GIL from a busy thread costs 5 ms, so signals are looked for only this often.
const POLL: Duration = Duration::from_millis(30);

const METHODS: &[(&str, Method)] = &[
    ("auto", Method::Auto),
    ("forward", Method::Forward),
    ("reverse", Method::Reverse),
    ("sequential", Method::Sequential),
    ("gate", Method::Gate),
    ("best", Method::Best),
];

const ORDERS: &[(&str, Order)] =
    &[("breadth", Order::Breadth), ("smallest", Order::Smallest), ("nearest", Order::Nearest)];

/// What calls keep for each other.
#[pyclass(frozen, module = "lazyfa._native")]
pub(crate) struct Cache(Checker);

#[pymethods]
impl Cache {
    #[new]
    fn new(capacity: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Cache(Checker::new().cache_capacity(natural("cache_capacity", capacity)? as usize)))
    }

    fn size(&self, py: Python<'_>) -> usize {
        py.detach(|| self.0.cache_size())
    }
}

#[pyclass(frozen, module = "lazyfa._native")]
pub(crate) struct Call {
    pub(crate) checker: Checker,
    pub(crate) limits: Limits,
    pub(crate) threads: usize,
    watch: Arc<Watch>,
}

#[pymethods]
impl Call {
    /// An option that is `None` keeps its default. Work that is `alone` stays on the calling thread.
    #[new]
    #[pyo3(signature = (options, alone = false, cache = None))]
    fn new(options: &Bound<'_, PyDict>, alone: bool, cache: Option<&Cache>) -> PyResult<Self> {
        let mut checker = cache.map_or_else(|| Checker::new().cache_capacity(0), |cache| cache.0.clone());
        let (mut limits, mut threads, mut event) = (Limits::new().max_growth(u64::MAX), 1, None);
        for (name, value) in options.iter().filter(|(_, value)| !value.is_none()) {
            match name.extract::<&str>()? {
                "timeout" => limits = limits.timeout(seconds(&value)?),
                name @ "max_memory" => limits = limits.max_growth(natural(name, &value)?),
                name @ "max_states" => limits = limits.max_states(natural(name, &value)?),
                name @ "threads" => threads = natural(name, &value)? as usize,
                name @ "method" => checker = checker.method(choose(name, value.extract()?, METHODS)?),
                name @ "order" => checker = checker.order(choose(name, value.extract()?, ORDERS)?),
                "alphabet" => checker = checker.alphabet(names(&value)?),
                "codes" => checker = checker.codes(value.is_truthy()?),
                "shortest" => checker = checker.shortest(value.is_truthy()?),
                "cancel" if value.hasattr("is_set")? => event = Some(value.unbind()),
                name => return Err(PyTypeError::new_err(format!("{name} cannot be {value:?}"))),
            }
        }
        let watch = Arc::new(Watch { event, cancel: Cancel::new(), state: Mutex::default() });
        let listener = watch.clone();
        let limits = limits.cancel_with(&watch.cancel).on_progress(move |_| listener.poll());
        let threads = if alone { 1 } else { threads };
        Ok(Call { checker: checker.threads(threads).limits(limits.clone()), limits, threads, watch })
    }
}

impl Call {
    /// Does `work` without the GIL. An exception from a signal handler wins over any result.
    pub(crate) fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Checker) -> lazyfa::Result<T> + Send,
    ) -> PyResult<T> {
        if self.watch.is_set(py)? {
            return Err(exception(py, Error::GaveUp(Limit::Cancelled)));
        }
        self.watch.state().due = Some((thread::current().id(), Instant::now() + POLL));
        let result = shielded(py, || work(&self.checker));
        let raised = self.watch.state().raised.take();
        raised.map_or(result, Err)
    }
}

/// Does `work` without the GIL, and turns its error or panic into an exception.
pub(crate) fn shielded<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> lazyfa::Result<T> + Send,
) -> PyResult<T> {
    // The library stays usable after a panic.
    let result = py.detach(|| catch_unwind(AssertUnwindSafe(work)));
    result.map_err(unwound)?.map_err(|error| exception(py, error))
}

/// What can end a call from outside.
struct Watch {
    /// The caller's `threading.Event`.
    event: Option<Py<PyAny>>,
    cancel: Cancel,
    /// No one waits for the GIL while holding this.
    state: Mutex<WatchState>,
}

#[derive(Default)]
struct WatchState {
    /// The calling thread, and when it next looks.
    due: Option<(ThreadId, Instant)>,
    raised: Option<PyErr>,
}

impl Watch {
    fn state(&self) -> MutexGuard<'_, WatchState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_set(&self, py: Python<'_>) -> PyResult<bool> {
        self.event.as_ref().map_or(Ok(false), |event| event.bind(py).call_method0("is_set")?.is_truthy())
    }

    fn poll(&self) {
        let Some((caller, due)) = self.state().due else { return };
        if caller != thread::current().id() || Instant::now() < due || self.cancel.is_cancelled() {
            return;
        }
        // An interpreter that is shutting down wants no answer.
        match Python::try_attach(|py| py.check_signals().and_then(|()| self.is_set(py))) {
            Some(Ok(false)) => self.state().due = Some((caller, Instant::now() + POLL)),
            ended => {
                self.state().raised = ended.and_then(Result::err);
                self.cancel.cancel();
            }
        }
    }
}

/// A whole number that is not negative. One that is too large for the library stands for no bound.
pub(crate) fn natural(option: &str, value: &Bound<'_, PyAny>) -> PyResult<u64> {
    match value.extract() {
        Ok(number) => Ok(number),
        Err(_) if !value.hasattr("__index__")? => {
            Err(PyTypeError::new_err(format!("{option} must be an int, not {value:?}")))
        }
        Err(_) if value.gt(0)? => Ok(u64::MAX),
        Err(_) => Err(PyValueError::new_err(format!("{option} must not be negative"))),
    }
}

fn seconds(value: &Bound<'_, PyAny>) -> PyResult<Duration> {
    match value.extract::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        Ok(_) => Err(PyValueError::new_err(format!("timeout must be 0 or more seconds, not {value:?}"))),
        Err(_) => Err(PyTypeError::new_err(format!("timeout must be a number of seconds, not {value:?}"))),
    }
}
