//! Warns of a `--silent` or `--hide` that has no effect. A specification seldom has the labels that
//! are hidden in a system, so a match in any one operand is enough.

use lazyfa::{Loaded, printable};

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Hidden {
    Label(String),
    Action(String),
}

/// The requests of `--silent` and of `--hide`, in one list.
pub(crate) fn requests(labels: &[String], actions: &[String]) -> impl Iterator<Item = Hidden> {
    labels.iter().cloned().map(Hidden::Label).chain(actions.iter().cloned().map(Hidden::Action))
}

#[derive(Default)]
pub(crate) struct Hiding {
    pub(crate) asked: Vec<Hidden>,
    matched: Vec<Hidden>,
}

impl Hiding {
    pub(crate) fn note(&mut self, loaded: &Loaded) {
        self.matched.extend(requests(&loaded.silenced, &loaded.hidden));
    }

    pub(crate) fn into_warnings(mut self) -> Vec<String> {
        let mut warnings = Vec::new();
        for hidden in self.asked {
            if !self.matched.contains(&hidden) {
                warnings.push(printable(&match &hidden {
                    Hidden::Label(label) => format!(
                        "--silent `{label}` matches no whole label; for an action with any data, use --hide"
                    ),
                    Hidden::Action(action) => format!("--hide `{action}` matches no action in any label"),
                }));
                self.matched.push(hidden);
            }
        }
        warnings
    }
}
