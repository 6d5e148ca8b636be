//! Terms as they were written, with their sorts, and the operators that the theories bring.
//!
//! A name that `let` or `define-fun` binds is its term's position, and a call is not expanded. So
//! there are never more terms than tokens.

use std::sync::Arc;

use super::sexpr::{Sexpr, Tokens};

/// A position among the terms of a session. That of a declared constant also serves as its identity.
pub(super) type TermId = usize;

/// The `max` of a repetition without one.
pub(super) const UNBOUNDED: u64 = u64::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Bool,
    String,
    RegLan,
    Int,
    /// Of another theory. It passes for any sort, and no term of it is ever given a meaning.
    Other,
}

impl Sort {
    pub(super) fn fits(self, other: Sort) -> bool {
        self == other || self == Sort::Other || other == Sort::Other
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Truth(bool),
    Not,
    /// Of formulas or of regular expressions, as are `Not` and `Or`.
    And,
    Or,
    Implies,
    Xor,
    Equal,
    Distinct,
    Ite,
    Less {
        or_equal: bool,
        mirrored: bool,
    },
    Minus,
    Length,
    /// Of strings or of regular expressions.
    Concat,
    Prefix,
    Suffix,
    Contains,
    InRe,
    ToRe,
    AnyCharacter,
    Difference,
    Range,
    Loop(u64, u64),
    /// `(re.loop r min max)`, with its counts as arguments.
    LoopBy,
    /// Well formed, but not decided here.
    Foreign,
}

pub(super) enum Head {
    Op(Op),
    Text(Vec<u32>),
    Number(u64),
    Constant,
    /// Of the function in whose body it stands.
    Parameter(usize),
    /// Of the function with this body.
    Call(TermId),
}

pub(super) struct Term {
    pub(super) head: Head,
    pub(super) args: Vec<TermId>,
    pub(super) sort: Sort,
    pub(super) has_parameter: bool,
    pub(super) source: (Arc<Tokens>, usize),
}

impl Term {
    pub(super) fn source(&self) -> Sexpr<'_> {
        Sexpr { command: &self.source.0, at: self.source.1 }
    }
}

pub(super) struct Signature {
    pub(super) op: Op,
    /// The last stands for any further ones.
    pub(super) parameters: &'static [Sort],
    /// The most arguments. The least is one for each parameter.
    pub(super) most: usize,
    pub(super) result: Sort,
}

/// The operator of this name, in SMT-LIB 2.6 or in the drafts and solvers before it.
pub(super) fn signature(name: &str) -> Option<Signature> {
    use Sort::{Bool as B, Int as I, Other as O, RegLan as R, String as S};
    let fixed = |op, parameters: &'static [Sort], result| Signature {
        op,
        parameters,
        most: parameters.len(),
        result,
    };
    let chain = |op, parameters, result| Signature { op, parameters, most: usize::MAX, result };
    Some(match name {
        "true" | "false" => fixed(Op::Truth(name == "true"), &[], B),
        "not" => fixed(Op::Not, &[B], B),
        "and" => chain(Op::And, &[B], B),
        "or" => chain(Op::Or, &[B], B),
        "=>" => chain(Op::Implies, &[B, B], B),
        "xor" => chain(Op::Xor, &[B, B], B),
        "=" => chain(Op::Equal, &[O, O], B),
        "distinct" => chain(Op::Distinct, &[O, O], B),
        "ite" => fixed(Op::Ite, &[B, O, O], O),
        "<" | "<=" | ">" | ">=" => {
            chain(Op::Less { or_equal: name.ends_with('='), mirrored: name.starts_with('>') }, &[I, I], B)
        }
        "-" => chain(Op::Minus, &[I], I),
        "str.len" => fixed(Op::Length, &[S], I),
        "str.++" => chain(Op::Concat, &[S], S),
        "str.prefixof" => fixed(Op::Prefix, &[S, S], B),
        "str.suffixof" => fixed(Op::Suffix, &[S, S], B),
        "str.contains" => fixed(Op::Contains, &[S, S], B),
        "str.in_re" | "str.in.re" | "str.in-re" => fixed(Op::InRe, &[S, R], B),
        "str.to_re" | "str.to.re" | "str.to-re" => fixed(Op::ToRe, &[S], R),
        "re.none" | "re.nostr" | "re.empty" | "re.all" => fixed(Op::Truth(name == "re.all"), &[], R),
        "re.allchar" => fixed(Op::AnyCharacter, &[], R),
        "re.++" => chain(Op::Concat, &[R], R),
        "re.union" => chain(Op::Or, &[R], R),
        "re.inter" => chain(Op::And, &[R], R),
        "re.diff" => chain(Op::Difference, &[R, R], R),
        "re.comp" | "re.complement" => fixed(Op::Not, &[R], R),
        "re.range" => fixed(Op::Range, &[S, S], R),
        "re.*" => fixed(Op::Loop(0, UNBOUNDED), &[R], R),
        "re.+" => fixed(Op::Loop(1, UNBOUNDED), &[R], R),
        "re.opt" => fixed(Op::Loop(0, 1), &[R], R),
        "re.loop" => Signature { most: 3, ..fixed(Op::LoopBy, &[R, I], R) },
        "+" | "*" | "div" => chain(Op::Foreign, &[I], I),
        "mod" => fixed(Op::Foreign, &[I, I], I),
        "abs" => fixed(Op::Foreign, &[I], I),
        "str.<" | "str.<=" => chain(Op::Foreign, &[S, S], B),
        "str.at" => fixed(Op::Foreign, &[S, I], S),
        "str.substr" => fixed(Op::Foreign, &[S, I, I], S),
        "str.indexof" => Signature { most: 3, ..fixed(Op::Foreign, &[S, O], I) },
        "str.replace" | "str.replace_all" | "str.replaceall" => fixed(Op::Foreign, &[S, S, S], S),
        "str.replace_re" | "str.replace_re_all" => fixed(Op::Foreign, &[S, R, S], S),
        "str.is_digit" => fixed(Op::Foreign, &[S], B),
        "str.to_code" | "str.to_int" | "str.to.int" | "str.to-int" => fixed(Op::Foreign, &[S], I),
        "str.from_code" | "str.from_int" | "int.to.str" | "str.from-int" => fixed(Op::Foreign, &[I], S),
        _ => return None,
    })
}

/// Whether a name that nothing declares is known from another theory, or from a solver's extensions.
pub(super) fn is_foreign(name: &str) -> bool {
    const NAMES: &str = "/ rem to_real to_int is_int select store concat fp RNE RNA RTP RTN RTZ int2bv nat2bv \
        str.rev str.update str.to_lower str.to_upper str.indexof_re";
    NAMES.split(' ').any(|known| known == name)
        || ["bv", "fp.", "seq.", "set.", "bag."].iter().any(|family| name.starts_with(family))
}
