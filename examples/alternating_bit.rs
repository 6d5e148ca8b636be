//! Checks the alternating bit protocol, given as code, against what its users expect of it.
//!
//! `cargo run --example alternating_bit`
//!
//! A sender repeats each message over a lossy channel until it is acknowledged. The protocol
//! implements [`Generator`], so no automaton of it is ever built: the search asks for the
//! successors of the states that it reaches, and stops at the first run that breaks the rules.

use std::collections::VecDeque;

use lazyfa::{Checker, Generator, Language, Question, Report, Result, Verdict};

/// What a message can say. Two values are enough to show a lost, repeated or swapped message.
const VALUES: [usize; 2] = [0, 1];

/// The user's events come first, one for each value. The rest happen inside the protocol.
const EVENTS: [&str; 10] = [
    "submit(x)",
    "submit(y)",
    "deliver(x)",
    "deliver(y)",
    "send",
    "lose",
    "ignore",
    "send_ack",
    "lose_ack",
    "read_ack",
];
const SUBMIT: usize = 0;
const DELIVER: usize = 2;
const SEND: usize = 4;
const LOSE: usize = 5;
const IGNORE: usize = 6;
const SEND_ACK: usize = 7;
const LOSE_ACK: usize = 8;
const READ_ACK: usize = 9;

struct Protocol {
    /// The most packets that a channel holds.
    capacity: usize,
    /// Whether the sender looks at the bit of an acknowledgement. The correct one does.
    checks_acks: bool,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct State {
    /// The message that the sender has yet to see acknowledged.
    pending: Option<usize>,
    sender_bit: bool,
    /// The bit of the next new message, as far as the receiver knows.
    receiver_bit: bool,
    packets: VecDeque<(usize, bool)>,
    acks: VecDeque<bool>,
}

impl Generator for Protocol {
    type State = State;

    fn symbols(&self) -> Vec<String> {
        EVENTS.map(String::from).to_vec()
    }

    fn initial(&self) -> Vec<State> {
        vec![State::default()]
    }

    fn successors(&self, state: &State, out: &mut Vec<(usize, State)>) {
        let mut step = |event: usize, change: &dyn Fn(&mut State)| {
            let mut next = state.clone();
            change(&mut next);
            out.push((event, next));
        };
        match state.pending {
            None => VALUES.iter().for_each(|&value| step(SUBMIT + value, &|next| next.pending = Some(value))),
            Some(value) if state.packets.len() < self.capacity => {
                step(SEND, &|next| next.packets.push_back((value, next.sender_bit)));
            }
            Some(_) => {}
        }
        if let Some(&(value, bit)) = state.packets.front() {
            let is_new = bit == state.receiver_bit;
            step(LOSE, &|next| _ = next.packets.pop_front());
            step(if is_new { DELIVER + value } else { IGNORE }, &|next| {
                next.packets.pop_front();
                next.receiver_bit ^= is_new;
            });
        }
        if state.acks.len() < self.capacity {
            step(SEND_ACK, &|next| next.acks.push_back(!next.receiver_bit));
        }
        if let Some(&bit) = state.acks.front() {
            step(LOSE_ACK, &|next| _ = next.acks.pop_front());
            step(READ_ACK, &|next| {
                next.acks.pop_front();
                if (bit == next.sender_bit || !self.checks_acks) && next.pending.take().is_some() {
                    next.sender_bit ^= true;
                }
            });
        }
    }

    /// Every run counts, however far it has come.
    fn accepts(&self, _: &State) -> bool {
        true
    }
}

/// A buffer with one place: what is submitted is delivered, once, before the next submission.
fn specification() -> Result<Language> {
    const EMPTY: u32 = 0;
    let mut buffer = Language::builder();
    buffer.initial(EMPTY);
    for (full, value) in (1..).zip(VALUES) {
        buffer.edge(EMPTY, EVENTS[SUBMIT + value], full).edge(full, EVENTS[DELIVER + value], EMPTY);
    }
    for state in 0..=VALUES.len() as u32 {
        buffer.accepting(state);
        // Events inside the protocol may happen at any time.
        for event in &EVENTS[SEND..] {
            buffer.edge(state, event, state);
        }
    }
    buffer.finish()
}

fn check(protocol: Protocol) -> Result<Report> {
    let (runs, allowed) = (Language::generated(protocol)?, specification()?);
    Ok(Checker::new().shortest(true).ask(Question::Included(&runs, &allowed)))
}

fn main() -> Result<()> {
    for (name, protocol) in [
        ("correct, with channels of 8 packets", Protocol { capacity: 8, checks_acks: true }),
        // This one has infinitely many states.
        ("broken, with unbounded channels", Protocol { capacity: usize::MAX, checks_acks: false }),
    ] {
        let report = check(protocol)?;
        println!("{name}: {} states explored", report.stats.explored());
        match report.verdict? {
            Verdict::Holds => println!("  each message is delivered once, and in order"),
            Verdict::Fails(run) => println!("  this run is wrong: {run}"),
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_correct_protocol_behaves_as_a_buffer() -> Result<()> {
        for capacity in 1..=8 {
            assert!(check(Protocol { capacity, checks_acks: true })?.verdict?.holds());
        }
        Ok(())
    }

    #[test]
    fn the_correct_protocol_delivers_in_spite_of_losses() -> Result<()> {
        let run = "submit(x) send lose send deliver(x) send_ack lose_ack send ignore send_ack read_ack \
                   submit(y) send deliver(y)";
        assert!(Language::generated(Protocol { capacity: 1, checks_acks: true })?.accepts(run.split(' '))?);
        Ok(())
    }

    #[test]
    fn a_stale_acknowledgement_is_found_among_infinitely_many_states() -> Result<()> {
        let broken = || Protocol { capacity: usize::MAX, checks_acks: false };
        let report = check(broken())?;
        let Verdict::Fails(run) = report.verdict? else { panic!("the broken protocol passed") };
        // An acknowledgement is sent, and read after a submission. Then comes the next submission.
        assert_eq!(run.symbols().len(), 4);
        assert!(Language::generated(broken())?.accepts(run.symbols())?);
        assert!(!specification()?.accepts(run.symbols())?);
        assert!(report.stats.explored() < 200);
        Ok(())
    }
}
