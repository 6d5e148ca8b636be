//! How a caller hides labels, or actions in them. An action is a name with any data.

use std::borrow::Cow;

use super::ReadOptions;
use crate::alphabet::actions::{actions, sorted};

/// Whether `action` is `name`, alone or with data as in mCRL2's `name(1)` or CADP's `name !1`.
fn is_named(action: &str, name: &str) -> bool {
    action
        .strip_prefix(name)
        .is_some_and(|data| data.is_empty() || data.trim_ascii_start().starts_with(['(', '!']))
}

/// One thing that a caller asks to hide.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Hidden {
    Label(String),
    Action(String),
}

/// Hides labels, and notes which requests had an effect.
#[derive(Default)]
pub(super) struct Hider {
    /// Each request, the text to look for, and whether it was found.
    requests: Vec<(Hidden, String, bool)>,
}

impl Hider {
    pub(super) fn new(options: &ReadOptions) -> Self {
        let request = |hidden: Hidden| {
            let (Hidden::Label(text) | Hidden::Action(text)) = hidden.clone();
            (hidden, text, false)
        };
        let labels = options.silent.iter().cloned().map(Hidden::Label);
        Hider {
            requests: labels.chain(options.hide.iter().cloned().map(Hidden::Action)).map(request).collect(),
        }
    }

    /// Looks for labels as [`sorted`] spells them. Those that are silent anyway count as found.
    pub(super) fn sort_labels(&mut self) {
        for (_, text, found) in &mut self.requests {
            match sorted(text).map(Cow::into_owned) {
                Some(spelling) => *text = spelling,
                None => *found = true,
            }
        }
    }

    /// What is left of `label`, if anything.
    pub(super) fn visible(&mut self, label: String) -> Option<String> {
        if self.requests.is_empty() {
            return Some(label);
        }
        let is_silent = self.hides(&label, true);
        let mut parts = actions(&label);
        let count = parts.len();
        parts.retain(|action| !self.hides(action, false));
        if parts.len() == count {
            return (!is_silent).then_some(label);
        }
        Some(parts.join("|")).filter(|rest| !(parts.is_empty() || self.hides(rest, true) || is_silent))
    }

    fn hides(&mut self, text: &str, is_whole: bool) -> bool {
        let mut hides = false;
        for (hidden, wanted, found) in &mut self.requests {
            let matches = match hidden {
                Hidden::Label(_) => is_whole && text == wanted,
                Hidden::Action(_) => !is_whole && is_named(text, wanted),
            };
            *found |= matches;
            hides |= matches;
        }
        hides
    }

    pub(super) fn into_matched(self) -> Vec<Hidden> {
        self.requests.into_iter().filter(|&(_, _, found)| found).map(|(hidden, ..)| hidden).collect()
    }
}
