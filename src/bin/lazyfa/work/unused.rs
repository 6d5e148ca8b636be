//! Warns of a flag for reading that has no effect. A specification seldom has the labels that are
//! hidden in a system, so an effect on any one operand is enough.

use lazyfa::{Loaded, Source, printable};

use crate::options::flags::Reading;

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Wish {
    Label(String),
    Action(String),
    /// Any flag for rule files.
    Rules,
}

/// The wishes of `--silent` and of `--hide`, in one list.
pub(crate) fn hidden(labels: &[String], actions: &[String]) -> impl Iterator<Item = Wish> {
    labels.iter().cloned().map(Wish::Label).chain(actions.iter().cloned().map(Wish::Action))
}

#[derive(Default)]
pub(crate) struct Wishes {
    pub(crate) asked: Vec<Wish>,
    met: Vec<Wish>,
}

impl Wishes {
    pub(crate) fn ask(&mut self, Reading { silent, hide, rules, .. }: &Reading) {
        let of_rules = rules.dialect.is_some() || rules.whole || rules.slashes.is_some();
        self.asked.extend(hidden(silent, hide).chain(of_rules.then_some(Wish::Rules)));
    }

    pub(crate) fn note(&mut self, source: Source<'_>, loaded: &Loaded) {
        let of_rules = matches!(source, Source::Rules(_)).then_some(Wish::Rules);
        self.met.extend(hidden(&loaded.silenced, &loaded.hidden).chain(of_rules));
    }

    pub(crate) fn into_warnings(mut self) -> Vec<String> {
        let mut warnings = Vec::new();
        for wish in self.asked {
            if !self.met.contains(&wish) {
                warnings.push(printable(&match &wish {
                    Wish::Label(label) => format!(
                        "--silent `{label}` matches no whole label; for an action with any data, use --hide"
                    ),
                    Wish::Action(action) => format!("--hide `{action}` matches no action in any label"),
                    Wish::Rules => {
                        "--dialect, --whole and --slashes are for rules:FILE, and no operand is one; \
                        a pattern names its own dialect, as in js:PATTERN"
                            .into()
                    }
                }));
                self.met.push(wish);
            }
        }
        warnings
    }
}
