//! From s-expressions to terms and declarations: names are resolved, and sorts are checked.

use ahash::{AHashMap, AHashSet};

use super::scope::{Meaning, Scope};
use super::sexpr::{Kind, Sexpr};
use super::term::{Head, Op, Sort, TermId, UNBOUNDED, is_foreign, signature};
use super::text;
use crate::budget::Meter;
use crate::error::Result;

const FOREIGN: Head = Head::Op(Op::Foreign);

/// What is left to do. Each task finds the terms that it needs on top of those that are done.
enum Task<'a> {
    Visit(Sexpr<'a>),
    /// The whole application, its operator and the number of its arguments.
    Apply(Sexpr<'a>, Sexpr<'a>, usize),
    Bind(Vec<&'a str>),
    Unbind(Vec<&'a str>),
    Name(Sexpr<'a>),
}

pub(super) struct Elaborator<'a, 'b> {
    scope: &'a mut Scope,
    /// What each name of a `let` or a parameter stands for, innermost last.
    bound: AHashMap<&'a str, Vec<TermId>>,
    /// One of the parameters of the function that is being defined.
    parameter: Option<TermId>,
    meter: &'a mut Meter<'b>,
}

impl<'a, 'b> Elaborator<'a, 'b> {
    pub(super) fn new(scope: &'a mut Scope, meter: &'a mut Meter<'b>) -> Self {
        Elaborator { scope, bound: AHashMap::new(), parameter: None, meter }
    }

    /// Carries out a command that brings names, and tells whether it is one.
    pub(super) fn declaration(&mut self, command: &str, args: &[Sexpr<'a>]) -> Result<bool> {
        match (command, args) {
            ("declare-const", &[name, sort]) => self.declare(name, &[], sort)?,
            ("declare-fun", &[name, parameters, sort]) => self.declare(name, &parameters.list()?, sort)?,
            ("define-const", &[name, sort, body]) => self.define(name, &[], sort, body)?,
            ("define-fun", &[name, parameters, sort, body]) => {
                self.define(name, &parameters.list()?, sort, body)?
            }
            ("define-fun-rec", &[name, _, _, _]) => self.scope.declare(name, Meaning::Foreign)?,
            ("define-funs-rec", &[functions, _]) => {
                functions
                    .list()?
                    .into_iter()
                    .try_for_each(|function| self.scope.declare(first(function)?, Meaning::Foreign))?;
            }
            ("declare-sort", &[name] | &[name, _]) => self.scope.declare_sort(name, Sort::Other)?,
            ("define-sort", &[name, parameters, sort]) => {
                let sort = if parameters.list()?.is_empty() { self.scope.sort(sort)? } else { Sort::Other };
                self.scope.declare_sort(name, sort)?;
            }
            ("declare-datatype", &[name, datatype]) => {
                self.scope.declare_sort(name, Sort::Other)?;
                self.datatype(datatype)?;
            }
            ("declare-datatypes", &[sorts, datatypes]) => {
                sorts
                    .list()?
                    .into_iter()
                    .try_for_each(|sort| self.scope.declare_sort(first(sort)?, Sort::Other))?;
                datatypes.list()?.into_iter().try_for_each(|datatype| self.datatype(datatype))?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn declare(&mut self, name: Sexpr<'a>, parameters: &[Sexpr<'a>], result: Sexpr<'a>) -> Result<()> {
        let parameters = parameters.iter().map(|&sort| self.scope.sort(sort)).collect::<Result<Vec<_>>>()?;
        let result = self.scope.sort(result)?;
        if !parameters.is_empty() {
            return self.scope.declare(name, Meaning::Function { parameters, result, body: None });
        }
        let constant = self.scope.add(Head::Constant, Vec::new(), result, name);
        self.scope.constants.push(constant);
        self.scope.declare(name, Meaning::Term(constant))
    }

    fn define(
        &mut self,
        name: Sexpr<'a>,
        parameters: &[Sexpr<'a>],
        result: Sexpr<'a>,
        body: Sexpr<'a>,
    ) -> Result<()> {
        let mut sorts = Vec::new();
        for (at, (name, sort)) in pairs(parameters, "a name and a sort")?.into_iter().enumerate() {
            sorts.push(self.scope.sort(sort)?);
            let parameter = self.scope.add(Head::Parameter(at), Vec::new(), sorts[at], parameters[at]);
            self.bound.insert(name, vec![parameter]);
            self.parameter = Some(parameter);
        }
        let result = self.scope.sort(result)?;
        let body = self.term(body, result)?;
        let function = Meaning::Function { parameters: sorts, result, body: Some(body) };
        let is_alias = parameters.is_empty() && result == self.scope.terms[body].sort;
        self.scope.declare(name, if is_alias { Meaning::Term(body) } else { function })
    }

    /// Takes in the constructors and selectors of a datatype, so that terms with them are well formed.
    fn datatype(&mut self, datatype: Sexpr<'a>) -> Result<()> {
        let constructors = match datatype.list()?[..] {
            [mark, _, constructors] if mark.word() == "par" => constructors,
            _ => datatype,
        };
        for constructor in constructors.list()? {
            let items = constructor.items();
            self.scope.declare(*items.first().unwrap_or(&constructor), Meaning::Foreign)?;
            for selector in items.iter().skip(1) {
                self.scope.declare(first(*selector)?, Meaning::Foreign)?;
            }
        }
        Ok(())
    }

    pub(super) fn term(&mut self, root: Sexpr<'a>, sort: Sort) -> Result<TermId> {
        let (mut tasks, mut done) = (vec![Task::Visit(root)], Vec::new());
        while let Some(task) = tasks.pop() {
            self.meter.tick(16)?;
            self.meter.budget().grow(&mut self.scope.terms, 1)?;
            match task {
                Task::Visit(term) => done.extend(self.visit(term, &mut tasks)?),
                Task::Apply(whole, operator, count) => {
                    let args = done.split_off(done.len() - count);
                    done.push(self.apply(whole, operator, args)?);
                }
                Task::Bind(names) => {
                    for (term, name) in done.drain(done.len() - names.len()..).zip(names) {
                        self.bound.entry(name).or_default().push(term);
                    }
                }
                Task::Unbind(names) => {
                    names.into_iter().for_each(|name| _ = self.bound.entry(name).or_default().pop())
                }
                Task::Name(name) => match done[done.len() - 1] {
                    term if self.scope.terms[term].has_parameter => {
                        return Err(name.fault("a term with a parameter in it cannot be named"));
                    }
                    term => self.scope.declare(name, Meaning::Term(term))?,
                },
            }
        }
        self.expect(done[0], sort, || root).map(|()| done[0])
    }

    fn expect(&self, term: TermId, wanted: Sort, source: impl FnOnce() -> Sexpr<'a>) -> Result<()> {
        let found = self.scope.terms[term].sort;
        if found.fits(wanted) {
            return Ok(());
        }
        let source = source();
        Err(source.fault(format!(
            "expected the sort {wanted:?}, but `{}` has the sort {found:?}",
            source.excerpt()
        )))
    }

    /// Gives a term that has no parts, and plans any other.
    fn visit(&mut self, term: Sexpr<'a>, tasks: &mut Vec<Task<'a>>) -> Result<Option<TermId>> {
        let items = term.items();
        let (head, sort) = match (term.kind(), items.first().map_or("", |first| first.word()), &items[..]) {
            (Kind::Symbol | Kind::Quoted, ..) => return self.apply(term, term, Vec::new()).map(Some),
            (Kind::Numeral, ..) => (term.numeral()?.map_or(FOREIGN, Head::Number), Sort::Int),
            (Kind::Constant, ..) => (FOREIGN, Sort::Other),
            (Kind::Literal, ..) => {
                let beyond = || term.fault("the theory of strings has no character above U+2FFFF");
                (Head::Text(text::decode(term.text()).ok_or_else(beyond)?), Sort::String)
            }
            (_, "_", &[_, name, code]) if name.word() == "char" => {
                let digits = code.text().strip_prefix("#x").filter(|_| code.kind() == Kind::Constant);
                let code =
                    digits.and_then(text::numbered).ok_or_else(|| code.unexpected("#x0 to #x2FFFF"))?;
                (Head::Text(vec![code]), Sort::String)
            }
            (_, "as", &[_, name, sort]) if self.scope.sort(sort)? != Sort::Other => {
                let inner = self.apply(name, name, Vec::new())?;
                return self.expect(inner, self.scope.sort(sort)?, || name).map(|()| Some(inner));
            }
            (_, "_" | "as" | "match" | "lambda", [_, _, _, ..]) => (FOREIGN, Sort::Other),
            (_, "forall" | "exists", [_, _, _]) => (FOREIGN, Sort::Bool),
            (_, "let", &[_, bindings, body]) => {
                let (names, values): (Vec<_>, Vec<_>) =
                    pairs(&bindings.list()?, "a name and a term")?.into_iter().unzip();
                tasks.extend([Task::Unbind(names.clone()), Task::Visit(body), Task::Bind(names)]);
                tasks.extend(values.into_iter().rev().map(Task::Visit));
                return Ok(None);
            }
            (_, "let", _) => return Err(term.unexpected("`(let ((NAME TERM) ...) TERM)`")),
            (_, "!", [_, inner, attributes @ ..])
                if attributes.first().is_some_and(|key| key.kind() == Kind::Keyword) =>
            {
                tasks.extend(
                    attributes
                        .windows(2)
                        .filter(|pair| pair[0].word() == ":named")
                        .map(|pair| Task::Name(pair[1])),
                );
                tasks.push(Task::Visit(*inner));
                return Ok(None);
            }
            (_, "!", _) => return Err(term.unexpected("`(! TERM :KEYWORD ...)`")),
            (_, _, [operator, args @ ..]) if !args.is_empty() => {
                tasks.push(Task::Apply(term, *operator, args.len()));
                tasks.extend(args.iter().rev().copied().map(Task::Visit));
                return Ok(None);
            }
            _ => return Err(term.unexpected("a term")),
        };
        // A term that is not looked into may use a parameter, and so differ from call to call.
        let hidden = self.parameter.filter(|_| matches!(head, Head::Op(Op::Foreign)));
        Ok(Some(self.scope.add(head, Vec::from_iter(hidden), sort, term)))
    }

    fn apply(&mut self, whole: Sexpr<'a>, operator: Sexpr<'a>, args: Vec<TermId>) -> Result<TermId> {
        let argument = |at: usize| move || whole.items()[at + 1];
        let check = |parameters: &[Sort], most: usize| {
            let (least, count) = (parameters.len(), args.len());
            if !(least..=most).contains(&count) {
                let (bound, limit) = if count < least { ("at least ", least) } else { ("at most ", most) };
                let (bound, plural) =
                    (if least == most { "" } else { bound }, if limit == 1 { "" } else { "s" });
                return Err(whole.fault(format!(
                    "`{}` takes {bound}{limit} argument{plural}, not {count}",
                    operator.excerpt()
                )));
            }
            (0..count).try_for_each(|at| self.expect(args[at], parameters[at.min(least - 1)], argument(at)))
        };
        let (head, sort) = if operator.kind() == Kind::List {
            match indexed(operator)? {
                Some(op) => check(&[Sort::RegLan], 1).map(|()| (Head::Op(op), Sort::RegLan))?,
                None => (FOREIGN, Sort::Other),
            }
        } else {
            let name = operator.symbol()?;
            match (
                self.bound.get(name).and_then(|terms| terms.last()),
                self.scope.meaning(name),
                signature(name),
            ) {
                (Some(&term), ..) | (_, Some(&Meaning::Term(term)), _) => {
                    return check(&[], 0).map(|()| term);
                }
                (_, Some(Meaning::Function { parameters, result, body }), _) => {
                    check(parameters, parameters.len())?;
                    (body.map_or(FOREIGN, Head::Call), *result)
                }
                (_, None, Some(signature)) => {
                    check(signature.parameters, signature.most)?;
                    let mut common = Sort::Other;
                    if matches!(signature.op, Op::Equal | Op::Distinct | Op::Ite) {
                        for (at, &arg) in args.iter().enumerate().skip(usize::from(signature.op == Op::Ite)) {
                            self.expect(arg, common, argument(at))?;
                            common = if common == Sort::Other { self.scope.terms[arg].sort } else { common };
                        }
                    }
                    (Head::Op(signature.op), if signature.op == Op::Ite { common } else { signature.result })
                }
                (_, None, None) if !is_foreign(name) => {
                    return Err(operator.fault(format!("`{}` is not declared", operator.excerpt())));
                }
                _ => (FOREIGN, Sort::Other),
            }
        };
        Ok(self.scope.add(head, args, sort, whole))
    }
}

/// The repetition that an operator in parentheses is, unless it is of another theory.
fn indexed(operator: Sexpr<'_>) -> Result<Option<Op>> {
    let [mark, name, ref indices @ ..] = operator.items()[..] else {
        return Err(operator.unexpected("an operator"));
    };
    let (min, max) = match (mark.word(), name.word(), indices) {
        ("_", "re.^", [count]) => (count.numeral()?, count.numeral()?),
        ("_", "re.loop", [min]) => (min.numeral()?, Some(UNBOUNDED)),
        ("_", "re.loop", [min, max]) => (min.numeral()?, max.numeral()?),
        ("_", "re.^" | "re.loop", _) => {
            return Err(operator.unexpected("`(_ re.^ N)` or `(_ re.loop MIN MAX)`"));
        }
        ("_" | "as", _, [_, ..]) => return Ok(None),
        _ => return Err(operator.unexpected("an operator")),
    };
    Ok(Some(min.zip(max).map_or(Op::Foreign, |(min, max)| Op::Loop(min, max))))
}

/// Bindings or parameters, whose names have to differ.
fn pairs<'a>(list: &[Sexpr<'a>], wanted: &str) -> Result<Vec<(&'a str, Sexpr<'a>)>> {
    let mut seen = AHashSet::new();
    let pair = |item: &Sexpr<'a>| match item.pair(wanted)? {
        pair if seen.insert(pair.0) => Ok(pair),
        _ => Err(item.fault(format!("`{}` is bound twice", item.items()[0].excerpt()))),
    };
    list.iter().map(pair).collect()
}

fn first(list: Sexpr<'_>) -> Result<Sexpr<'_>> {
    list.items().first().copied().ok_or_else(|| list.unexpected("a list that begins with a name"))
}
