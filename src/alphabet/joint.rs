//! The alphabet of one question: the partitions of its operands, overlaid.

use std::sync::Arc;

use ahash::AHashMap;

use super::actions::sorted;
use super::diagram::Overlay;
use super::labels::{boundaries, variable_order};
use super::partition::{Domain, Partition, SymbolKind, Symbols, name_order};
use super::symbol::code_of;
use super::{Class, NO_CLASS, OTHER};
use crate::budget::{Budget, Run};
use crate::error::{Error, Result};

/// What the caller says about the alphabet.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct AlphabetOptions {
    /// The alphabet outright, as symbols in the form that witnesses have.
    pub(crate) symbols: Option<Vec<String>>,
    /// Whether a numeric name is a code point where names meet characters.
    pub(crate) codes: bool,
}

/// The classes that no operand of a question can split.
#[derive(Debug)]
pub(crate) struct Alphabet {
    pub(crate) partition: Arc<Partition>,
    /// One for each operand, in order.
    pub(crate) maps: Vec<Arc<ClassMap>>,
}

/// How the classes of an [`Alphabet`] fall into those of one operand.
///
/// Symbols that the operand does not know fall into one further class, after its own.
#[derive(Debug)]
pub(crate) struct ClassMap {
    local: Vec<Class>,
    /// The operand's classes, with the further one if it is used.
    local_count: u32,
    /// The joint classes ordered by local class, and where each local class begins among them.
    joint: Vec<Class>,
    starts: Vec<u32>,
    identity: bool,
}

impl ClassMap {
    fn new(local: Vec<Class>, own: u32) -> Self {
        let local_count = own + u32::from(local.contains(&own));
        let mut starts = vec![0; local_count as usize + 1];
        local.iter().for_each(|&class| starts[class as usize] += 1);
        (1..starts.len()).for_each(|class| starts[class] += starts[class - 1]);
        let mut joint = vec![0; local.len()];
        for (position, &class) in local.iter().enumerate().rev() {
            starts[class as usize] -= 1;
            joint[starts[class as usize] as usize] = position as Class;
        }
        let identity = local.iter().copied().eq(0..local_count);
        ClassMap { local, local_count, joint, starts, identity }
    }

    #[inline]
    pub(crate) fn local(&self, joint: Class) -> Class {
        self.local[joint as usize]
    }

    /// The joint classes within a local class, ascending.
    #[inline]
    pub(crate) fn joint(&self, local: Class) -> &[Class] {
        &self.joint[self.starts[local as usize] as usize..self.starts[local as usize + 1] as usize]
    }

    pub(crate) fn local_count(&self) -> u32 {
        self.local_count
    }

    pub(crate) fn joint_count(&self) -> u32 {
        self.local.len() as u32
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.identity
    }
}

/// For each operand, the local class of each piece of the alphabet.
type Columns = Vec<Vec<Class>>;

impl Alphabet {
    /// Overlays `parts`. Fails where their kinds of symbol have no common reading.
    pub(crate) fn join(
        parts: &[&Arc<Partition>],
        options: &AlphabetOptions,
        budget: &Budget,
    ) -> Result<Self> {
        let (partition, columns) = match (parts.first(), &options.symbols) {
            (Some(&first), None) if parts.iter().all(|&part| Arc::ptr_eq(part, first) || part == first) => {
                let map = Arc::new(ClassMap::new((0..first.classes).collect(), first.classes));
                return Ok(Alphabet { partition: first.clone(), maps: vec![map; parts.len()] });
            }
            (_, Some(symbols)) => {
                let kind = common_kind(parts)?;
                join_given(parts, kind, symbols, options.codes, budget)?
            }
            (_, None) => match common_kind(parts)? {
                SymbolKind::Names => {
                    let names = parts.iter().flat_map(|part| part.names()).cloned().collect();
                    join_names(parts, names, budget)?
                }
                SymbolKind::Characters(domain) => join_ranges(parts, domain, options.codes, budget)?,
                SymbolKind::Bits => join_bits(parts, budget)?,
            },
        };
        budget.reserve(columns.iter().map(|column| size_of_val(&**column)).sum())?;
        let maps = columns.into_iter().zip(parts);
        let maps = maps.map(|(column, part)| Arc::new(ClassMap::new(column, part.classes))).collect();
        Ok(Alphabet { partition: Arc::new(partition), maps })
    }

    pub(crate) fn class_count(&self) -> u32 {
        self.partition.classes
    }
}

/// An operand with no symbol at all goes with any kind.
fn common_kind(parts: &[&Arc<Partition>]) -> Result<SymbolKind> {
    use SymbolKind::{Bits, Characters, Names};
    let mut kinds = parts.iter().filter(|part| part.classes > 0).map(|part| part.kind());
    let first = kinds.next().unwrap_or(Names);
    let mixed =
        |mix: &str, advice: &str| Err(Error::Refused(format!("{mix}; they have no common alphabet{advice}")));
    kinds.try_fold(first, |a, b| match (a, b) {
        _ if a == b => Ok(a),
        (Names, Characters(domain)) | (Characters(domain), Names) => Ok(Characters(domain)),
        (Bits, Names) | (Names, Bits) => {
            mixed("one operand reads bit vectors and another reads named symbols", "")
        }
        (Bits, _) | (_, Bits) => mixed("one operand reads bit vectors and another reads characters", ""),
        _ => mixed(
            "one operand reads bytes and another reads Unicode characters",
            ", unless --bytes, or --dialect for a rule file, gives them one",
        ),
    })
}

fn no_character(name: &str, domain: Domain, codes: bool) -> Error {
    let what = if domain == Domain::Bytes { "byte" } else { "character" };
    let numeric = !codes && name.parse::<u32>().is_ok();
    let advice = if numeric { "; if it numbers one, use --codes" } else { "" };
    Error::Refused(format!(
        "the symbol `{name}` is not one {what}, but another operand reads {what}s{advice}"
    ))
}

/// The named symbols of `part` as sorted characters, each with its class.
fn as_characters(part: &Partition, domain: Domain, codes: bool) -> Result<Vec<(u32, Class)>> {
    let Symbols::Names { names, classes, .. } = &part.symbols else {
        return Ok(Vec::new());
    };
    let mut characters = Vec::with_capacity(names.len());
    for (name, &class) in names.iter().zip(classes).filter(|(name, _)| &***name != OTHER) {
        let code = code_of(name, codes).filter(|&code| domain.contains(code));
        characters.push((code.ok_or_else(|| no_character(name, domain, codes))?, class));
    }
    characters.sort_unstable();
    characters.dedup();
    match characters.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        Some(pair) => Err(Error::Refused(format!(
            "two different symbols of one operand both stand for the code {}",
            pair[0].0
        ))),
        None => Ok(characters),
    }
}

fn class_at(part: &Partition, characters: &[(u32, Class)], code: u32) -> Class {
    let named = || characters.binary_search_by_key(&code, |pair| pair.0).ok().map(|at| characters[at].1);
    part.class_of_code(code).or_else(named).or_else(|| part.class_of_name(OTHER)).unwrap_or(part.classes)
}

/// Groups the pieces on which all columns agree. `classes` starts as 0, or [`NO_CLASS`] for a
/// piece outside the alphabet; the columns end with one entry for each class.
fn group(classes: &mut [Class], columns: &mut Columns, budget: &Budget) -> Result<()> {
    let mut meter = budget.meter();
    let mut numbers: AHashMap<(Class, Class), Class> = AHashMap::with_capacity(classes.len());
    for column in columns.iter() {
        numbers.clear();
        for (class, &local) in classes.iter_mut().zip(column).filter(|(class, _)| **class != NO_CLASS) {
            meter.tick(4)?;
            let next = numbers.len() as Class;
            *class = *numbers.entry((*class, local)).or_insert(next);
        }
    }
    let firsts = super::renumber(classes, classes.len());
    for column in columns {
        *column = firsts.iter().map(|&piece| column[piece as usize]).collect();
    }
    Ok(())
}

fn sorted_names(mut names: Vec<Arc<str>>, budget: &Budget) -> Run<Vec<Arc<str>>> {
    budget.sort_by(&mut names, |a, b| name_order(a, b))?;
    names.dedup();
    Ok(names)
}

fn named(names: Vec<Arc<str>>, mut columns: Columns, budget: &Budget) -> Result<(Partition, Columns)> {
    let mut classes = vec![0; names.len()];
    group(&mut classes, &mut columns, budget)?;
    Ok((Partition::of_names(names, classes), columns))
}

fn join_names(
    parts: &[&Arc<Partition>],
    names: Vec<Arc<str>>,
    budget: &Budget,
) -> Result<(Partition, Columns)> {
    let names = sorted_names(names, budget)?;
    let mut meter = budget.meter();
    let mut columns = vec![Vec::with_capacity(names.len()); parts.len()];
    for (part, column) in parts.iter().zip(&mut columns) {
        for name in &names {
            meter.tick(32)?;
            column.push(part.class_of(name, false).unwrap_or(part.classes));
        }
    }
    named(names, columns, budget)
}

fn join_given(
    parts: &[&Arc<Partition>],
    kind: SymbolKind,
    symbols: &[String],
    codes: bool,
    budget: &Budget,
) -> Result<(Partition, Columns)> {
    let mut names: Vec<Arc<str>> = symbols.iter().map(|name| Arc::from(name.as_str())).collect();
    if let SymbolKind::Characters(domain) = kind {
        for name in &mut names {
            let code = code_of(name, codes).filter(|&code| domain.contains(code)).and_then(char::from_u32);
            *name = code.ok_or_else(|| no_character(name, domain, codes))?.to_string().into();
        }
        let names = sorted_names(names, budget)?;
        let mut columns = Columns::new();
        for part in parts {
            budget.check()?;
            let characters = as_characters(part, domain, codes)?;
            let given = names.iter().filter_map(|name| code_of(name, false));
            columns.push(given.map(|code| class_at(part, &characters, code)).collect());
        }
        return named(names, columns, budget);
    }
    let unreadable = |name: &&Arc<str>| parts.iter().all(|part| part.class_of(name, false).is_none());
    // Aldebaran's multi-actions are read in sorted order, and another order would match no edge.
    for name in names.iter().filter(|name| name.contains('|')).filter(unreadable) {
        if let Some(known) = sorted(name).map(Arc::from).filter(|known| !unreadable(&known)) {
            return Err(Error::Refused(format!("no operand has the symbol `{name}`; write it as `{known}`")));
        }
    }
    match names.iter().find(unreadable) {
        Some(name) if kind == SymbolKind::Bits => Err(Error::Refused(format!(
            "the symbol `{name}` is no bit vector; write its true variables in braces, as {{a1,a2}}"
        ))),
        _ => join_names(parts, names, budget),
    }
}

fn join_ranges(
    parts: &[&Arc<Partition>],
    domain: Domain,
    codes: bool,
    budget: &Budget,
) -> Result<(Partition, Columns)> {
    let characters: Vec<_> =
        parts.iter().map(|part| as_characters(part, domain, codes)).collect::<Result<_>>()?;
    let mut starts = boundaries(domain, characters.iter().flatten().map(|&(code, _)| (code, code)), budget)?;
    for part in parts {
        if let Symbols::Ranges { starts: own, .. } = &part.symbols {
            starts.extend(own);
        }
    }
    starts.sort();
    starts.dedup();
    let mut meter = budget.meter();
    let mut columns = Columns::with_capacity(parts.len());
    for (part, characters) in parts.iter().zip(&characters) {
        meter.tick(4 * starts.len())?;
        columns.push(starts.iter().map(|&code| class_at(part, characters, code)).collect());
    }
    let mut classes: Vec<Class> =
        starts.iter().map(|&code| if domain.contains(code) { 0 } else { NO_CLASS }).collect();
    group(&mut classes, &mut columns, budget)?;
    Ok((Partition::of_ranges(domain, &starts, &classes), columns))
}

fn join_bits(parts: &[&Arc<Partition>], budget: &Budget) -> Result<(Partition, Columns)> {
    let mut variables: Vec<Arc<str>> = parts.iter().flat_map(|part| part.variables()).cloned().collect();
    variables.sort_by(|a, b| variable_order(a, b));
    variables.dedup();
    if variables.len() >= usize::from(u16::MAX - 1) {
        return Err(Error::Refused("the operands have more than 65,533 variables between them".into()));
    }
    let mut overlay = Overlay::default();
    let mut layers: Vec<&Partition> = Vec::new();
    let mut layer_of = Vec::with_capacity(parts.len());
    for part in parts {
        let Symbols::Bits { variables: own, diagram } = &part.symbols else {
            layer_of.push(None);
            continue;
        };
        budget.check()?;
        layer_of.push(layers.iter().position(|&layer| *layer == ***part).or_else(|| {
            let place = |name: &Arc<str>| {
                variables.partition_point(|other| variable_order(other, name).is_lt()) as u32
            };
            overlay.add_diagram(diagram, &own.iter().map(place).collect::<Vec<u32>>());
            layers.push(part);
            Some(layers.len() - 1)
        }));
    }
    let (diagram, rows) = overlay.finish(budget)?;
    budget.reserve((rows.len() * size_of::<Class>()).saturating_mul(parts.len()))?;
    let column = |layer: &Option<usize>| rows.iter().map(|row| layer.map_or(0, |layer| row[layer])).collect();
    let partition = Partition { symbols: Symbols::Bits { variables, diagram }, classes: rows.len() as u32 };
    Ok((partition, layer_of.iter().map(column).collect()))
}
