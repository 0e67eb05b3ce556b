//! Which ideal a script with no call is about.

use std::ops::Range;
use std::rc::Rc;

use super::effects::Statement;
use super::piece::Piece;
use super::script::Script;
use super::value::{Ideal, Ring, Shape, Value};
use super::{Dialect, Result, among};
use crate::Format;
use crate::read::{ReadError, is_name};

/// Words that make an ideal. A statement that has one, and is not understood, may define the last.
const IDEALS: &str = "ideal Ideal module image PolynomialIdeal radical Radical eliminate elimination_ideal \
    EliminationIdeal saturate saturation Saturation sat intersect intersection quotient leadTerm leading_ideal trim";

/// A value that the script may be about, with the text and the place of what defines it.
struct Candidate {
    value: Value,
    name: String,
    span: Range<usize>,
}

/// What a script may be about, the strongest claim first.
#[derive(Default)]
pub(super) struct Candidates {
    ideals: Vec<Candidate>,
    lists: Vec<Candidate>,
    /// Polynomials that stand alone, as in a printed result, or that have a name.
    loose: Vec<Value>,
    named: Vec<Candidate>,
    has_definitions: bool,
    /// Whether the script has a call, so that nothing is collected.
    pub are_unused: bool,
}

impl Candidates {
    pub fn defined(&mut self, value: &Value, target: Piece) {
        let is_variable = |item: &Value| match item {
            Value::Polynomial(entry) => is_name(&entry.text) || entry.is_integer,
            _ => true,
        };
        self.has_definitions = true;
        let kind = match value {
            _ if self.are_unused => return,
            Value::Ideal(Ideal { shape: Shape::Matrix, .. }) => &mut self.lists,
            Value::Ideal(_) => &mut self.ideals,
            // A list of variables or weights gives way to any other.
            Value::List(items) if self.lists.is_empty() || !items.iter().all(is_variable) => &mut self.lists,
            Value::Polynomial(_) => &mut self.named,
            _ => return,
        };
        // An ideal that grows step by step is one candidate.
        let name = target.shown();
        kind.pop_if(|last| last.name == name);
        kind.push(Candidate { value: value.clone(), name, span: target.span() });
    }

    /// Whether a statement can only be a printed result, which must not be passed over.
    pub fn is_printed_result(&self, statement: &Statement) -> bool {
        let is_command = statement.uses.functions.contains(statement.piece.word().0) || statement.binds;
        !self.are_unused
            && !self.has_definitions
            && statement.uses.writes.is_empty()
            && !is_command
            && !statement.piece.starts_with(['"', '\''])
    }

    /// Notes a statement that is not understood.
    pub fn failed(&mut self, statement: &Statement, dialect: &Dialect, error: &ReadError) {
        let Statement { piece, uses, .. } = statement;
        if !uses.writes.is_empty() {
            self.make_unknown(|name| uses.writes.contains(&name), error);
        }
        let source = dialect.assignment(*piece).map_or(*piece, |parts| parts.1);
        let uses_ideal = || self.ideals.iter().any(|ideal| uses.reads.contains(&*ideal.name));
        let is_query = uses.functions.contains(source.word().0) && !among(IDEALS, source.word().0);
        let makes_ideal = uses.functions.iter().any(|word| among(IDEALS, word))
            && (!uses.writes.is_empty() || !is_query)
            || !uses.writes.is_empty() && uses.functions.is_empty() && uses_ideal();
        self.has_definitions |= !uses.writes.is_empty() || statement.binds;
        let kind = match () {
            _ if self.are_unused || statement.control == Some(super::effects::DEFINITION) => return,
            _ if makes_ideal => &mut self.ideals,
            _ if source.starts_with(['[', '{']) || piece.starts_with(['+', '-']) => &mut self.lists,
            _ if uses.writes.is_empty() && dialect.format != Format::List => return,
            _ => &mut self.named,
        };
        kind.push(Candidate { value: Value::Unknown(Rc::new(error.clone())), name: piece.shown(), span: piece.span() });
    }

    /// Makes the last candidates unknown, if a statement may change their names.
    pub fn make_unknown(&mut self, is_changed: impl Fn(&str) -> bool, error: &ReadError) {
        let all = self.ideals.iter_mut().chain(&mut self.lists).chain(&mut self.named);
        all.filter(|candidate| is_changed(&candidate.name))
            .for_each(|candidate| candidate.value = Value::Unknown(Rc::new(error.clone())));
    }
}

impl Script<'_> {
    /// Notes the subject of a call. A basis stands for its ideal, but its elements are not known.
    pub fn groebner(&mut self, ideal: Ideal) -> Result<Option<Value>> {
        let basis = Ideal { shape: Shape::Sum, ..ideal.clone() };
        self.called = Some(ideal);
        Ok(Some(Value::Ideal(basis)))
    }

    /// Notes the subject of a call whose result is no basis.
    pub fn computed(&mut self, ideal: Ideal) -> Value {
        self.called = Some(ideal);
        Value::Computed
    }

    /// The same, where the call itself declares the ring.
    pub fn groebner_in(&mut self, ring: Ring, mut ideal: Ideal, call: Piece) -> Result<Option<Value>> {
        if ideal.shape == Shape::Sum
            && ideal.ring.as_ref().is_some_and(|own| own.field.is_some() && !own.has_field_of(&ring))
        {
            return Err(call.unsupported("a basis over another field", super::slice::PRINT_IT));
        }
        ideal.set_ring(if ring.variables.is_empty() { Rc::new(ring) } else { self.define(ring)? });
        self.groebner(ideal)
    }

    /// Notes the equations and the unknowns of a call that solves, over Q unless a field is given.
    pub fn solving(
        &mut self,
        equations: Piece,
        unknowns: &[Piece],
        field: Option<crate::read::Declared>,
        call: Piece,
    ) -> Result<Option<Value>> {
        let ideal = self.ideal(None, &[equations])?;
        let variables = self.variable_names(unknowns)?;
        let field = field.or_else(|| Some(super::field::characteristic(0, call)));
        let span = unknowns.first().unwrap_or(&call).span();
        let ring = Ring { variables, span, field, order: Some("grevlex".into()), module_order: None };
        self.groebner_in(ring, ideal, call).map(|_| Some(Value::Computed))
    }

    /// Notes the value of a statement that is an expression.
    pub fn shown(&mut self, value: Value, piece: Piece) -> Result<()> {
        let is_defined = self.names.contains_key(piece.text);
        let is_bare_list = self.is(Format::List);
        let candidates = &mut self.candidates;
        match value {
            Value::Polynomial(_) if is_bare_list => candidates.defined(&value, piece),
            Value::Polynomial(_) if candidates.has_definitions && piece.starts_with(['+', '-']) => {
                let error = ReadError::new("this line starts a statement, and does not continue the one above");
                self.unknown_change.get_or_insert(error.cure("end the line above with the sign").at(piece.span()));
            }
            Value::Ideal(_) if !is_defined => candidates.defined(&value, piece),
            Value::List(_) if candidates.has_definitions && !is_defined => candidates.defined(&value, piece),
            Value::Polynomial(_) | Value::Vector(_) | Value::List(_) if !candidates.has_definitions => {
                candidates.loose.push(value)
            }
            _ => {}
        }
        Ok(())
    }

    /// The last ideal, or else the last list, or else the polynomials.
    pub fn choose(&mut self, text: Piece) -> Result<Ideal> {
        let Candidates { ideals, lists, loose, named, .. } = std::mem::take(&mut self.candidates);
        if !loose.is_empty() && ideals.len() + lists.len() > 0 {
            return Err(text
                .expected("a definition")
                .cure("if these are exponents above a line, print the result on one line"));
        }
        let (mut all, what) = if ideals.is_empty() { (lists, "list") } else { (ideals, "ideal") };
        let indices: Vec<_> = (0..all.len()).collect();
        let picked = self.pick(&indices, what, |index| (all[index].name.clone(), all[index].span.start))?;
        let (value, span) = match picked.map(|index| all.swap_remove(index)) {
            Some(Candidate { value, span, .. }) => (value, span),
            None if !loose.is_empty() => (Value::List(loose), text.span()),
            None if self.is(Format::List) => (self.named_polynomials(named)?, text.span()),
            None => return Err(self.nothing_found(named, text)),
        };
        let mut ideal = Ideal::default();
        ideal.add(value, text.part(span.start - text.start..span.end - text.start))?;
        Ok(ideal)
    }

    /// The polynomials of a bare list. One that others use may be only a part of them.
    fn named_polynomials(&self, named: Vec<Candidate>) -> Result<Value> {
        if let Some(Candidate { name, span, .. }) = named.iter().find(|own| self.used.contains(&own.name)) {
            return Err(ReadError::new(format!(
                "`{name}` is used by another polynomial, so it may not be a generator"
            ))
            .cure("end the text with the list of the generators, as in [f, g]")
            .at(span.clone()));
        }
        Ok(Value::List(named.into_iter().map(|own| own.value).collect()))
    }

    fn nothing_found(&self, named: Vec<Candidate>, text: Piece) -> ReadError {
        let failure =
            named.into_iter().find_map(|own| if let Value::Unknown(error) = own.value { Some(error) } else { None });
        self.unknown_definitions.clone().or(failure).map(Rc::unwrap_or_clone).unwrap_or_else(|| {
            ReadError::new(format!("this text for {:?} has no ideal or list of polynomials", self.dialect.format))
                .cure("define one, or if the text is of another system, pass --from")
                .at(text.start..text.start)
        })
    }
}
