//! Warns of a `--silent` or `--hide` that has no effect. A specification seldom has the labels that
//! are hidden in a system, so a match in any one operand is enough.

use crate::error::printable;
use crate::format::Hidden;

#[derive(Default)]
pub(super) struct Hiding {
    pub(super) asked: Vec<Hidden>,
    pub(super) matched: Vec<Hidden>,
}

impl Hiding {
    pub(super) fn into_warnings(mut self) -> Vec<String> {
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
