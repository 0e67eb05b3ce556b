//! Writes scripts that define the ring and the polynomials in another computer algebra system.

use escalier_algebra::{Field, ModuleOrder, Natural, Order, System, polynomial_text, square_matrix, terms_text};

use super::large::{MACAULAY2_TERMS, PYTHON_TERMS, grouped, with_short_numbers};
use super::names::free_names;
use super::{all_names, entries, fractions_as};
use crate::{Format, Ring};

/// Returns the script, or a message if the target system does not support this field, this order or vectors.
pub(super) fn script(ring: &Ring, system: &System, format: Format) -> Result<String, String> {
    let own = all_names(ring);
    let mut names = free_names(&own, format);
    let renamed = own.iter().zip(&names).filter(|(old, new)| old != new);
    let renamed: Vec<_> = renamed.map(|(old, new)| format!("{old} is {new}")).collect();
    let entries = entries(system, &names);
    let extension = Extension::of(&ring.field, &mut names);
    let script = Script { ring, entries, names, extension, is_module: system.monoid.rank().is_some() };
    let (comment, body) = match format {
        Format::Singular => (("// ", ""), script.singular()?),
        Format::Macaulay2 => (("-- ", ""), script.macaulay2()?),
        _ if script.is_module => {
            return Err(format!("a script for {format:?} cannot have vectors\n  = use singular, macaulay2 or json"));
        }
        Format::Maple | Format::Mathematica | Format::Sympy if ring.field.is_finite() && script.extension.is_some() => {
            return Err(format!(
                "a script for {format:?} cannot have an extension field\n  = use singular, macaulay2, magma, sage or oscar"
            ));
        }
        Format::Magma => (("// ", ""), script.magma()),
        Format::Sage => (("# ", ""), script.sage()),
        Format::Oscar => (("# ", ""), script.oscar()),
        Format::Maple => (("# ", ""), script.maple()),
        Format::Mathematica => (("(* ", " *)"), script.mathematica()),
        Format::Sympy => (("# ", ""), script.sympy()?),
        Format::Cocoa | Format::Reduce | Format::Bertini | Format::Phcpack | Format::SymbolicData => {
            return Err(format!("{format:?} is read, and cannot be written"));
        }
        Format::Ms | Format::List | Format::Json | Format::Latex => unreachable!("{format:?} is no script"),
    };
    // A name has no line end and no asterisk, so it cannot end a comment.
    Ok(if renamed.is_empty() {
        body
    } else {
        format!("{}Renamed: {}{}\n{body}", comment.0, renamed.join("; "), comment.1)
    })
}

fn list<T: ToString>(items: &[T]) -> String {
    items.iter().map(T::to_string).collect::<Vec<_>>().join(", ")
}

/// The rows of a matrix, each between `open` and `close`, separated by commas.
fn rows(matrix: &[Vec<i64>], open: &str, close: &str) -> String {
    list(&matrix.iter().map(|row| format!("{open}{}{close}", list(row))).collect::<Vec<_>>())
}

/// A field with names, as a script spells it.
struct Extension {
    name: String,
    /// The generator, or the list of the parameters.
    generators: String,
    count: usize,
    /// The polynomial of the generator, and its degree.
    modulus: Option<(String, usize)>,
}

impl Extension {
    /// Returns `None` unless the field has names. They are then the last of `names`, and are removed.
    fn of(field: &Field, names: &mut Vec<String>) -> Option<Self> {
        let name = ["K".into()].into_iter().chain((1..).map(|i| format!("K{i}"))).find(|name| !names.contains(name))?;
        let own = names.split_off(names.len() - field.names().len());
        let modulus = match field {
            Field::Galois(field) => Some(field.definition().map(|(_, f)| (polynomial_text(&own[0], f), f.len() - 1))?),
            Field::Symbolic(field) => {
                field.definition().modulus.as_ref().map(|f| terms_text(f, &own)).zip(field.definition().degree())
            }
            _ => return None,
        };
        Some(Self { name, generators: list(&own), count: own.len(), modulus })
    }
}

struct Script<'a> {
    ring: &'a Ring,
    names: Vec<String>,
    entries: Vec<String>,
    extension: Option<Extension>,
    is_module: bool,
}

impl Script<'_> {
    /// The entries, one a line.
    fn body(&self, spell: impl Fn(&str) -> String) -> String {
        self.entries.iter().map(|entry| format!("\n  {}", spell(entry))).collect::<Vec<_>>().join(",")
    }

    /// The ring's order, except that an elimination order with an empty block becomes grevlex, which it equals.
    fn order(&self) -> &Order {
        match self.ring.order {
            Order::Elimination(k) if k == 0 || k == self.names.len() => &Order::Grevlex,
            _ => &self.ring.order,
        }
    }

    fn matrix(&self) -> Vec<Vec<i64>> {
        square_matrix(&self.ring.order, self.names.len())
    }

    /// The spelling of the prime field.
    fn base(&self, rationals: &str, prime: impl Fn(Natural) -> String) -> String {
        Some(self.ring.field.characteristic()).filter(|p| *p != 0u32).map_or(rationals.into(), prime)
    }

    /// The text that stands for the field, and the lines that define it. `lines` gives those of a field with names.
    fn field(&self, base: String, lines: impl Fn(&Extension, &str) -> String) -> (String, String) {
        self.extension.as_ref().map_or((base.clone(), String::new()), |own| (own.name.clone(), lines(own, &base)))
    }

    /// The generator of a number field, and its polynomial in a variable of this spelling.
    fn root(&self, variable: &str) -> Option<(&str, String)> {
        let Field::Symbolic(field) = self.ring.field else { return None };
        Some((
            &self.extension.as_ref()?.generators,
            terms_text(field.definition().modulus.as_ref()?, &[variable.into()]),
        ))
    }

    fn singular(&self) -> Result<String, String> {
        let p = self.ring.field.characteristic();
        let n = self.names.len();
        if p >= 1u32 << 31 {
            return Err(format!("Singular has no prime field above 2^31, and this is {p}\n  = choose a smaller prime"));
        }
        let order = match self.order() {
            Order::Lex => "lp".into(),
            Order::Grlex => "Dp".into(),
            Order::Grevlex => "dp".into(),
            Order::Elimination(k) => format!("dp({k}), dp({})", n - k),
            Order::Weighted(weights) => format!("wp({})", list(weights)),
            _ => format!("M({})", list(&self.matrix().concat())),
        };
        let (kind, order) = match (self.is_module, self.ring.module_order) {
            (false, _) => ("ideal", order),
            (true, ModuleOrder::Pot) => ("module", format!("c, {order}")),
            (true, _) => ("module", format!("{order}, c")),
        };
        let field = self.extension.as_ref().map_or(p.to_string(), |own| format!("({p}, {})", own.generators));
        let modulus = self.extension.as_ref().and_then(|own| own.modulus.as_ref());
        let minpoly = modulus.map(|(f, _)| format!("minpoly = {f};\n")).unwrap_or_default();
        Ok(format!(
            "ring R = {field}, ({}), ({order});\n{minpoly}{kind} I ={};\n",
            list(&self.names),
            self.body(str::to_owned)
        ))
    }

    fn macaulay2(&self) -> Result<String, String> {
        if self.ring.field.characteristic() > u64::MAX {
            return Err("Macaulay2 has no prime field above 2^64\n  = choose a smaller prime".into());
        }
        let base = self.base("QQ", |p| format!("ZZ/{p}"));
        let (field, definition) = self.field(base, |Extension { name, generators, modulus, .. }, base| match modulus {
            Some((f, _)) => format!("{name} = toField({base}[{generators}]/({f}));\n"),
            None => format!("{name} = frac({base}[{generators}]);\n"),
        });
        let n = self.names.len();
        let order = match self.order() {
            Order::Lex => format!("Lex => {n}"),
            Order::Grlex => format!("Weights => {{{}}}, Lex => {n}", list(&vec![1; n])),
            Order::Grevlex => format!("GRevLex => {n}"),
            Order::Elimination(k) => format!("GRevLex => {k}, GRevLex => {}", n - k),
            Order::Weighted(weights) => format!("GRevLex => {{{}}}", list(weights)),
            _ => rows(&self.matrix(), "Weights => {", "}"),
        };
        let order = match (self.is_module, self.ring.module_order) {
            (false, _) => order,
            (true, ModuleOrder::Pot) => format!("Position => Down, {order}"),
            (true, _) => format!("{order}, Position => Down"),
        };
        let ring = format!("{definition}R = {field}[{}, MonomialOrder => {{{order}}}];", list(&self.names));
        Ok(match self.is_module {
            true => format!(
                "{ring}\nI = image matrix(R, transpose {{{}\n}});\n",
                self.body(|v| format!(
                    "{{{}}}",
                    v[1..v.len() - 1].split(',').map(|f| grouped(f, MACAULAY2_TERMS)).collect::<Vec<_>>().join(",")
                ))
            ),
            false => {
                format!("{ring}\nI = ideal matrix(R, {{{{{}\n}}}});\n", self.body(|f| grouped(f, MACAULAY2_TERMS)))
            }
        })
    }

    fn magma(&self) -> String {
        let order = match self.order() {
            Order::Lex => r#""lex""#.into(),
            Order::Grlex => r#""glex""#.into(),
            Order::Grevlex => r#""grevlex""#.into(),
            Order::Elimination(k) => format!(r#""elim", {k}"#),
            Order::Weighted(weights) => format!(r#""grevlexw", [{}]"#, list(weights)),
            _ => format!(r#""weight", [{}]"#, list(&self.matrix().concat())),
        };
        let names = list(&self.names);
        let base = self.base("RationalField()", |p| format!("GF({p})"));
        let (field, definition) =
            self.field(base, |Extension { name, generators, count, modulus }, base| match modulus {
                Some((f, _)) => {
                    format!("R<{generators}> := PolynomialRing({base});\n{name}<{generators}> := ext<{base} | {f}>;\n")
                }
                None => format!("{name}<{generators}> := FunctionField({base}, {count});\n"),
            });
        format!(
            "{definition}R<{names}> := PolynomialRing({field}, {}, {order});\nI := ideal<R |{}\n>;\n",
            self.names.len(),
            self.body(str::to_owned)
        )
    }

    fn sage(&self) -> String {
        let n = self.names.len();
        let names = list(&self.names);
        let order = match self.order() {
            Order::Lex => "'lex'".into(),
            Order::Grlex => "'deglex'".into(),
            Order::Grevlex => "'degrevlex'".into(),
            Order::Elimination(k) => format!("'degrevlex({k}),degrevlex({})'", n - k),
            Order::Weighted(weights) => format!("TermOrder('wdegrevlex', [{}])", list(weights)),
            _ => format!("TermOrder(matrix([{}]))", rows(&self.matrix(), "[", "]")),
        };
        let p = self.ring.field.characteristic();
        let base = self.base("QQ", |p| format!("GF({p})"));
        let (field, definition) = self.field(base, |Extension { name, generators, modulus, .. }, base| {
            let field = match modulus {
                Some((f, _)) if p == 0u32 => format!("{name}.<{generators}> = NumberField({f})"),
                Some((f, degree)) => format!("{name}.<{generators}> = GF({p}^{degree}, modulus={f})"),
                None => format!("{name} = R.fraction_field()"),
            };
            format!("R.<{generators}> = {base}[]\n{field}\n")
        });
        format!(
            "{definition}R.<{names}> = PolynomialRing({field}, {n}, order={order})\nI = R.ideal([{}\n])\n",
            self.body(|f| with_short_numbers(&grouped(f, PYTHON_TERMS)))
        )
    }

    fn oscar(&self) -> String {
        let order = match self.order() {
            Order::Lex => "lex(R)".into(),
            Order::Grlex => "deglex(R)".into(),
            Order::Grevlex => "degrevlex(R)".into(),
            &Order::Elimination(k) => {
                format!("degrevlex([{}])*degrevlex([{}])", list(&self.names[..k]), list(&self.names[k..]))
            }
            Order::Weighted(weights) => format!("wdegrevlex(R, [{}])", list(weights)),
            _ => format!(
                "matrix_ordering(R, [{}])",
                self.matrix().iter().map(|row| list(row).replace(',', "") + ";").collect::<String>()
            ),
        };
        let base = self.base("QQ", |p| format!("GF({p})"));
        let (field, definition) =
            self.field(base, |Extension { name, generators: own, modulus, .. }, base| match modulus {
                Some((f, _)) => {
                    let (function, f) =
                        (if base == "QQ" { "number_field" } else { "finite_field" }, f.replace('/', "//"));
                    format!("R, {own} = polynomial_ring({base}, :{own})\n{name}, {own} = {function}({f}, :{own})\n")
                }
                None => {
                    format!("{name}, ({own},) = rational_function_field({base}, [:{}])\n", own.replace(", ", ", :"))
                }
            });
        let body = self.body(|f| f.replace('/', "//"));
        let ring = format!("R, ({},) = polynomial_ring({field}, [:{}])", list(&self.names), self.names.join(", :"));
        format!(
            "using Oscar\n{definition}{ring}\nI = ideal(R, [{body}\n])\nG = groebner_basis(I, ordering = {order}, complete_reduction = true)\n"
        )
    }

    fn maple(&self) -> String {
        let names = list(&self.names);
        let order = match self.order() {
            Order::Lex => format!("plex({names})"),
            Order::Grlex => format!("grlex({names})"),
            Order::Grevlex => format!("tdeg({names})"),
            &Order::Elimination(k) => format!("lexdeg([{}], [{}])", list(&self.names[..k]), list(&self.names[k..])),
            Order::Weighted(weights) => format!("wdeg([{}], [{names}])", list(weights)),
            _ => format!("'matrix'([{}], [{names}])", rows(&self.matrix(), "[", "]")),
        };
        let p = self.ring.field.characteristic();
        let root = self.root("_Z").map(|(name, f)| format!("{name} := RootOf({f}):\n")).unwrap_or_default();
        format!("{root}F := [{}\n]:\nGroebner:-Basis(F, {order}, characteristic = {p});\n", self.body(str::to_owned))
    }

    fn mathematica(&self) -> String {
        let order = match self.order() {
            Order::Lex => "Lexicographic".into(),
            Order::Grlex => "DegreeLexicographic".into(),
            Order::Grevlex => "DegreeReverseLexicographic".into(),
            _ => format!("{{{}}}", rows(&self.matrix(), "{", "}")),
        };
        let root = self.root("#").map(|(name, f)| format!("{name} = Root[{f} &, 1];\n")).unwrap_or_default();
        let domain = self.ring.field.with_parameters().map_or("", |_| ", CoefficientDomain -> RationalFunctions");
        let modulus = self.base("", |p| format!(", Modulus -> {p}")) + domain;
        let names = list(&self.names);
        format!(
            "{root}polys = {{{}\n}};\nGroebnerBasis[polys, {{{names}}}, MonomialOrder -> {order}{modulus}]\n",
            self.body(str::to_owned)
        )
    }

    fn sympy(&self) -> Result<String, String> {
        let order = self.order();
        if !matches!(order, Order::Lex | Order::Grlex | Order::Grevlex) {
            return Err(format!("SymPy has no order {order}\n  = use lex, grlex or grevlex"));
        }
        let spell = |f: &str| {
            with_short_numbers(&fractions_as(&grouped(f, PYTHON_TERMS).replace('^', "**"), |a, b| {
                format!("Rational({a}, {b})")
            }))
        };
        let (body, names) = (self.body(spell), list(&self.names));
        let all = self.extension.as_ref().map_or(names.clone(), |own| format!("{names}, {}", own.generators));
        let root = self
            .extension
            .as_ref()
            .and_then(|own| self.root(&own.generators))
            .map(|(name, f)| format!("{name} = CRootOf({}, 0)\n", spell(&f)));
        let domain = match &self.extension {
            _ if root.is_some() => "extension=True".into(),
            Some(own) => format!("domain='{}({})'", self.base("QQ", |p| format!("GF({p})")), own.generators),
            None => self.base("domain='QQ'", |p| format!("modulus={p}")),
        };
        let (import, root) = root.map_or_else(Default::default, |root| ("CRootOf, ", root));
        Ok(format!(
            "from sympy import {import}Rational, groebner, symbols\n[{all}] = symbols('{all},')\n{root}F = [{body}\n]\nG = groebner(F, {names}, order='{order}', {domain})\n"
        ))
    }
}
