//! The long-lived checker answers as the oracle does, whatever it has been through.

use std::time::Duration;

use lazyfa::{Cancel, Checker, Error, Language, Limit, Limits, Method, Passes};

use crate::oracle::Outcome;
use crate::oracle::program::Languages;
use crate::oracle::question::{QuestionCase, Settings, draw_world};
use crate::oracle::session::Session;
use crate::oracle::spelling::World;
use crate::{for_cases, hopeless, nth_from_end, pattern};

fn draw_session(dice: &mut fastrand::Rng) -> Session {
    let world = draw_world(dice);
    Session::draw(dice, world)
}

#[test]
fn any_sequence_of_definitions_drops_and_questions_gets_the_oracles_answers() {
    let tally = for_cases(500, draw_session, |session| session.check(&session.checker(), Languages::new()));
    tally
        .expect(5, Outcome::Holds)
        .expect(25, Outcome::Fails)
        .expect(2, Outcome::Built)
        .expect(2, Outcome::GaveUp);
}

#[test]
fn threads_that_share_a_checker_and_its_operands_get_the_oracles_answers() {
    let check = |session: &Session| {
        let (checker, mut made) = (session.checker(), Languages::new());
        (0..session.program.nodes.len()).for_each(|node| drop(session.program.language(node, &mut made)));
        std::thread::scope(|scope| {
            let threads = [(); 4].map(|()| scope.spawn(|| session.check(&checker, made.clone())));
            threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect::<Vec<_>>()
        })
    };
    for_cases(60, draw_session, check).expect(5, Outcome::Holds).expect(25, Outcome::Fails);
}

#[test]
fn a_limit_at_any_point_gives_no_wrong_verdict_and_spoils_no_later_one() {
    let check = |case: &QuestionCase| {
        let (checker, mut outcomes) = (Checker::new(), Vec::new());
        if let Some(posed) = case.query.pose(&case.program, &mut Languages::new()) {
            for max_states in (0..12).chain([Settings::PLAIN.max_states]) {
                let settings = Settings { max_states, ..case.settings[max_states as usize % 3] };
                outcomes.push((settings.method, posed.check(&checker, settings).0));
            }
        }
        outcomes
    };
    let tally = for_cases(300, |dice| QuestionCase::draw(dice, World::Names, 4), check);
    tally.expect(10, Outcome::GaveUp).expect(5, Outcome::Holds).expect(15, Outcome::Fails);
}

#[test]
fn a_later_operand_can_bring_new_symbols() {
    let any_of = |symbols: &[&str]| {
        let mut builder = Language::builder();
        symbols.iter().fold(&mut builder, |builder, symbol| builder.edge(0, symbol, 0).edge(0, symbol, 1));
        builder.initial(0).accepting(0).accepting(1).finish().unwrap()
    };
    let (checker, spec) = (Checker::new().shortest(true), any_of(&["a", "b"]));
    for _ in 0..2 {
        assert!(checker.universal(&spec).unwrap().holds());
        assert_eq!(checker.included(&any_of(&["a", "new"]), &spec).unwrap().witness().unwrap().text(), "new");
        assert!(checker.included(&any_of(&["b"]), &spec).unwrap().holds());
        assert_eq!(checker.included(&pattern("[a-c]"), &spec).unwrap().witness().unwrap().text(), "c");
        assert!(!checker.clone().alphabet(["a", "z"]).universal(&spec).unwrap().holds());
    }
}

#[test]
fn what_is_kept_stays_within_the_capacity() {
    for capacity in [0, 20_000, 300_000] {
        let (checker, spec) = (Checker::new().cache_capacity(capacity), nth_from_end(6));
        let mut kept = Vec::new();
        for length in 6..120 {
            let word = pattern(&format!("[ab]{{{}}}a{{6}}", length - 6));
            assert!(checker.included(&word, &spec).unwrap().holds());
            assert!(checker.cache_size() <= capacity + capacity / 8, "{}", checker.cache_size());
            kept.push(word);
        }
        assert!(capacity < 100_000 || checker.cache_size() > 0);
    }
}

#[test]
fn a_limit_ends_a_question_whose_first_step_no_racer_can_afford() {
    let two_loops = |n: u32| {
        let mut builder = Language::builder();
        builder.edge(0, "a", 0).edge(1, &format!("x{n}"), 1).edge(0, "b", 1);
        builder.initial(0).initial(1).accepting(0).accepting(1).finish().unwrap()
    };
    let all = (1..70).fold(two_loops(0), |all, n| all.intersection(&two_loops(n)));
    let checker = Checker::new().limits(Limits::new().timeout(Duration::from_millis(100)));
    let answer = checker.empty(&all.plus()).map(|verdict| verdict.holds());
    assert!(matches!(answer, Ok(false) | Err(Error::GaveUp(Limit::Timeout))), "{answer:?}");
}

#[test]
fn each_limit_ends_a_hopeless_question_and_the_checker_goes_on() {
    let (checker, hard) = (Checker::new().threads(3).method(Method::Forward), hopeless());
    let cancel = Cancel::new();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(Duration::from_millis(30));
            cancel.cancel();
        });
        for (limits, limit) in [
            (Limits::new().cancel_with(&cancel), Limit::Cancelled),
            (Limits::new().timeout(Duration::from_millis(30)), Limit::Timeout),
            (Limits::new().max_states(5000), Limit::States),
            (Limits::new().max_memory(1), Limit::Memory),
        ] {
            let limited = checker.clone().limits(limits);
            for error in [limited.empty(&hard).err(), limited.build(&hard, Passes::new()).err()] {
                assert!(matches!(error, Some(Error::GaveUp(reached)) if reached == limit), "{error:?}");
            }
            assert!(checker.empty(&hard.intersection(&pattern("a{75}b{0,5}"))).unwrap().holds());
        }
    });
}
