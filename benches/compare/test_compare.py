"""The rules that keep the figures honest. Run with `python3 -m unittest discover benches/compare`."""

import tempfile
import unittest
from pathlib import Path

import planner
import rivals
import scaling
import smt
from harness.cases import Case, Cutoff, select
from harness.results import HELPED, LAZYFA, MATA, Header, Results, Row, Run, read_results, write_results
from harness.run_lazyfa import best_of, read_report
from inputs.public import read_cases
from mata.report import SOLVE_HEAD, groups, losses, side_by_side, solve_line
from mata.tasks import respell


def case(name: str, **expect: int) -> Case:
    return Case("suite", name, ("include", "a.mata", "b.mata"), expect)


def answer(solve: float, *, holds: bool = True) -> Run:
    return Run("answered", solve=solve, holds=holds)


def row(ours: Run, theirs: Run, *, apart: bool = False) -> Row:
    return Row(case("one"), 4.0, {LAZYFA: ours, MATA: theirs}, apart)


class Families(unittest.TestCase):
    def test_only_larger_members_are_skipped_and_only_after_two_failures_in_a_row(self) -> None:
        cutoff = Cutoff()
        for size, gave_up in ((1, True), (2, False), (3, True)):
            cutoff.record(case(f"chain-{size}"), gave_up=gave_up)
        self.assertFalse(cutoff.skips(case("chain-4")))
        cutoff.record(case("chain-4-a"), gave_up=True)
        self.assertTrue(cutoff.skips(case("chain-5")))
        self.assertFalse(cutoff.skips(case("chain-4-b")))
        self.assertFalse(cutoff.skips(case("ring-5")))

    def test_members_run_from_small_to_large(self) -> None:
        chosen = select([case("a-200"), case("b-1"), case("a-30")], ["suite"], "", None)
        self.assertEqual([each.name for each in chosen], ["a-30", "a-200", "b-1"])


class Figures(unittest.TestCase):
    def test_time_outs_count_at_the_limit_and_untried_cases_not_at_all(self) -> None:
        rows = [
            row(answer(1.0), Run("timeout", solve=4.0)),
            row(answer(0.001), answer(0.1)),
            row(answer(0.002), answer(0.001)),
            row(answer(3.0), Run("not tried")),
        ]
        line = dict(zip(SOLVE_HEAD, solve_line("suite", rows), strict=True))
        self.assertEqual((line["compared"], line["lazyfa"], line["Mata"]), (3, "1.00 s", "4.10 s"))
        self.assertEqual((line["hard cases"], line["their mean ratio"]), (2, "20.0"))
        self.assertEqual((line["lazyfa loses"], line["Mata gives up"], line["not tried"]), (1, 1, 1))

    def test_a_case_reported_on_its_own_is_in_no_sum(self) -> None:
        rows = [row(answer(1.0), answer(2.0)), row(answer(1.0), answer(200.0), apart=True)]
        self.assertEqual(list(groups(rows).values()), [rows[:1], rows[:1], rows[1:]])

    def test_a_case_that_only_helped_mata_wins_is_listed_as_lost(self) -> None:
        lost = Row(case("one"), 4.0, {LAZYFA: answer(1.0), MATA: Run("not tried"), HELPED: answer(0.5)})
        self.assertIn("suite/one", losses([lost], 0.001)[-1])

    def test_a_stopped_fixed_choice_is_never_the_best(self) -> None:
        runs = {planner.AUTO: answer(1.0), "stopped": Run("memory", solve=0.1), "slow": answer(2.0)}
        self.assertEqual(planner.best(Row(case("one"), 4.0, runs))[0], "slow")

    def test_the_best_run_counts_unless_the_verdict_changes(self) -> None:
        runs = [Run("answered", holds=wall < 4, wall=wall) for wall in (2, 1, 3, 4)]
        self.assertEqual(best_of(3, {"tool": iter(runs).__next__})["tool"].wall, 1)
        self.assertEqual(best_of(4, {"tool": iter(runs).__next__})["tool"].outcome, "error")

    def test_a_rival_that_gives_up_early_counts_at_the_limit(self) -> None:
        runs = {LAZYFA: Run("answered", wall=1), rivals.MERC: Run("memory", wall=0.1)}
        self.assertEqual(rivals.walls(Row(case("one"), 4.0, runs), rivals.MERC, rivals.REDUCING), (4, 1))

    def test_the_ceiling_credits_two_processes_with_twice_the_work(self) -> None:
        walls = {"1": 6, "2": 4, "8": 3, "32": 6, scaling.PAIR: 8}
        gains = scaling.gains(Row(case("one"), 9, {who: Run("answered", wall=s) for who, s in walls.items()}))
        self.assertEqual([above / below for above, below in gains], [1.5, 2, 1, 1.5, 1])


class Faults(unittest.TestCase):
    def test_answers_must_agree_with_each_other_and_with_the_expected_one(self) -> None:
        self.assertFalse(row(answer(1.0), Run("timeout")).faults())
        self.assertTrue(row(answer(1.0), answer(1.0, holds=False)).faults())
        self.assertTrue(Row(case("one", holds=False), 4.0, {LAZYFA: answer(1.0)}).faults())
        self.assertTrue(row(Run("answered", states=3), Run("answered", states=4)).faults())
        self.assertTrue(Row(case("one", states_at_most=2), 4.0, {LAZYFA: Run("answered", states=3)}).faults())

    def test_an_error_of_lazyfa_is_a_fault_and_one_of_mata_is_reported(self) -> None:
        self.assertTrue(row(Run("error"), answer(1.0)).faults())
        failed = row(answer(1.0), Run("error", note="while loading"))
        self.assertFalse(failed.faults())
        self.assertIn(
            "- suite/one: Mata fails while loading", side_by_side(Results(Header("mata", 1, {}), [failed]), 0)
        )

    def test_an_exit_code_that_contradicts_the_verdict_is_an_error(self) -> None:
        report = '{"holds": false, "stats": {"load_seconds": 1, "solve_seconds": 2}}'
        self.assertEqual(
            [read_report(report, "", code, 4.0).outcome for code in (0, 1)], ["error", "answered"]
        )


class Smt(unittest.TestCase):
    def test_an_answer_after_an_error_solves_nothing(self) -> None:
        outputs = ("sat\n", 'unsat\n(error "no model")\n', '(error "bad term")\nsat\n', "unknown\n", "")
        self.assertEqual(
            [smt.read_answer(output).holds for output in outputs], [True, False, None, None, None]
        )

    def test_the_ratio_is_to_the_better_rival_and_only_a_clear_loss_to_z3_is_listed(self) -> None:
        def timed(name: str, *walls: float) -> Row:
            runs = (Run("answered" if wall < 4 else "timeout", wall=wall) for wall in walls)
            return Row(case(name), 4.0, dict(zip(smt.TOOLS, runs, strict=True)))

        rows = [timed("won", 0.05, 4.0, 1.0), timed("close", 0.05, 0.04, 1.0), timed("lost", 0.1, 0.07, 1.0)]
        text = "\n".join(smt.report(Results(Header("smt", 3, {}), rows)))
        self.assertIn("cvc5, takes 15.0 times", text)
        self.assertEqual([name for name in ("won", "close", "lost") if f"suite/{name}" in text], ["lost"])


class Files(unittest.TestCase):
    def setUp(self) -> None:
        self.path = Path(self.enterContext(tempfile.TemporaryDirectory())) / "file"

    def test_results_read_back_as_written(self) -> None:
        header, rows = Header("mata", 1, {"Machine": "any"}), [row(answer(1.0), Run("timeout"), apart=True)]
        write_results(self.path, header, rows)
        self.assertEqual((read_results(self.path).header, read_results(self.path).rows), (header, rows))

    def test_a_clone_gives_its_cases_with_operands_in_order(self) -> None:
        names = ["automata_inclusion/true-T1-lhs", "bool_comb/cox/inter_sat-50-lhs"]
        names += [f"bool_comb/intersect/paths-11-aut{number}" for number in range(11)]
        for name in names:
            file = self.path / f"nfa-bench/benchmarks/{name}.mata"
            file.parent.mkdir(parents=True, exist_ok=True)
            file.touch()
        armc, cox, paths = read_cases(self.path)
        self.assertEqual((armc.label, Path(armc.args[2]).name), ("armc/true-T1", "true-T1-rhs.mata"))
        self.assertEqual((armc.expect, cox.expect, cox.args[0]), ({"holds": True}, {"holds": False}, "empty"))
        self.assertEqual((paths.size, Path(paths.args[-1]).name), (11, "paths-11-aut10.mata"))

    def test_respelling_keeps_declared_symbols_but_not_nullary_ones(self) -> None:
        text, symbols = respell("@NFA\n %Alphabet x:0 a:1 b:1\n7 a 9 # note\n%Initial 9\n")
        self.assertEqual(text, "@NFA-explicit\n%Alphabet-auto\n%Initial q1\nq0 a q1\n")
        self.assertEqual(symbols, ["a", "b"])
