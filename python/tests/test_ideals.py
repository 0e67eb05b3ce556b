from fractions import Fraction
from xml.etree import ElementTree

import pytest

import escalier
from escalier import Basis, FileError, Ideal, InfiniteSolutionsError, InputError, LimitError, Ring

RING = Ring("x, y")
x, y = RING.gens
CIRCLE = RING.ideal(x**2 + y**2 - 1, y - 2 * x)


def combination(multipliers, ideal):
    return sum(q * f for q, f in zip(multipliers, ideal, strict=True))


def test_an_ideal_is_a_sequence_and_compares_as_an_ideal():
    ideal = RING.ideal("x^2, y, x*y")
    assert (len(ideal), ideal[-1], ideal[::-2], list(reversed(ideal))[2]) == (3, x * y, [x * y, x**2], x**2)
    assert ideal == Ideal(RING, (f for f in [y, x**2])) == RING.ideal(y) + RING.ideal(x**2) != CIRCLE
    assert RING.ideal(y) <= ideal and not RING.ideal(y) >= ideal
    assert RING.ideal() == RING.ideal(0)
    with pytest.raises(IndexError):
        ideal[3]


def test_options_choose_the_way_and_not_the_basis():
    for options in [{}, {"algorithm": "buchberger"}, {"strategy": "sugar", "threads": 3, "seed": 1, "timeout": None}]:
        basis = CIRCLE.groebner_basis(**options)
        assert isinstance(basis, Basis)
        assert list(basis) == [x - y / 2, y**2 - Fraction(4, 5)]
    assert CIRCLE.groebner_basis(proof=True).is_proved
    assert not RING.ideal(list(CIRCLE)).groebner_basis().is_proved
    assert list(CIRCLE.leading_ideal()) == [x, y**2]
    assert "pairs in all" in CIRCLE.explain()


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"thread": 1}, TypeError),
        ({"and": None}, TypeError),
        ({"threads": "two"}, TypeError),
        ({"threads": -1}, InputError),
        ({"algorithm": "f5"}, InputError),
        ({"timeout": -1}, InputError),
        ({"timeout": float("nan")}, InputError),
    ],
)
def test_a_bad_option_is_named(options, error):
    with pytest.raises(error, match=next(iter(options))):
        CIRCLE.groebner_basis(**options)


def test_a_basis_that_is_cut_off_is_never_taken_for_a_whole_one():
    cut = RING.ideal(x**2 + y**2, x * y).groebner_basis(max_degree=2)
    assert (len(cut), cut.max_degree, y**3 in cut, len(cut.groebner_basis())) == (2, 2, True, 3)
    with pytest.raises(InputError, match="whole basis"):
        cut.fglm("lex")


def test_division_and_membership_come_with_their_evidence():
    f = x**3 * y + 1
    quotients, remainder = CIRCLE.divide(f)
    assert combination(quotients, CIRCLE) + remainder == f
    form = CIRCLE.normal_form(f)
    assert form == Fraction(27, 25)
    assert CIRCLE.normal_forms([f, "x"]) == [form, y / 2]
    assert CIRCLE.contains_each([f, f - form]) == [False, True]
    assert combination(CIRCLE.cofactors(f - form), CIRCLE) == f - form
    assert CIRCLE.cofactors(f) is None
    basis = CIRCLE.groebner_basis()
    assert [combination(row, CIRCLE) for row in CIRCLE.cofactors_each(basis)] == list(basis)
    assert CIRCLE.inverse(x + 1) * (x + 1) - 1 in CIRCLE
    assert CIRCLE.inverse(0) is None
    assert RING.ideal(x**2).radical_contains(x) and not RING.ideal(x**2).contains(x)
    assert (RING.ideal().divide(x), RING.ideal().cofactors(0)) == (([], x), [])


def test_modules_have_the_same_operations():
    module = RING.ideal([x, y], [y, 0])
    assert module.rank == 2
    assert [0, y**2] in module
    quotients, remainder = module.divide([x**2, 1])
    assert combination(quotients, module) + remainder == RING([x**2, 1])
    (relation,) = RING.ideal(x**2, x * y).syzygies()
    assert relation.components == [-y, x]


def test_operations_on_two_ideals_and_on_two_polynomials():
    a, b = RING.ideal(x**2 * y), RING.ideal(x * y**3)
    assert [list(result) for result in (a.intersect(b), a.quotient(b), a.saturate(x))] == [[x**2 * y**3], [x], [y]]
    assert list(CIRCLE.eliminate(x)) == list(CIRCLE.eliminate(["x"])) == [Ring("y")("y^2 - 4/5")]
    f, g = x**2 - y**2, 2 * x + 2 * y
    assert (f.gcd(g), f.lcm(g), f.resultant(x - 1, x)) == (x + y, f, 1 - y**2)
    assert list(escalier.implicitize("x = t^2, y = t^3", field=7, proof=True)) == [Ring("x, y", 7)("x^3 - y^2")]


def test_a_change_of_order_gives_the_basis_in_that_order():
    basis = RING.ideal(x**2 - y, y**2 - x).groebner_basis()
    assert list(basis.fglm("lex")) == list(basis.walk("lex")) == list(RING.with_order("lex").ideal(basis).groebner_basis())


def test_solutions_are_exact_where_they_can_be():
    points = RING.ideal((x - Fraction(1, 3)) ** 2 * (x**3 - 2), y - 1).solve(digits=40)
    kinds = [(type(point[x]), point.multiplicity, point.is_real) for point in points]
    assert kinds == [(Fraction, 2, True), (float, 1, True), (complex, 1, False), (complex, 1, False)]
    assert points[0] == {"x": Fraction(1, 3), "y": 1}
    assert abs(points[1].coordinates[0][0] ** 3 - 2) < Fraction(1, 10**38)
    assert points[2]["x"] ** 3 == pytest.approx(2)
    assert len(RING.ideal(x**3 - 2, y).solve(real=True)) == 1
    assert Ring("x", 7).ideal("x^2 - 2").solve() == [{"x": 3}, {"x": 4}]
    assert RING.ideal(x, x + 1).solve() == []
    with pytest.raises(InfiniteSolutionsError, match="dimension 1") as caught:
        RING.ideal(x).solve()
    assert caught.value.free_variables == ["y"]


def test_a_representation_solves_the_system():
    found = RING.ideal(x * y - 1, y**2 - 2).representation()
    (t,) = found.polynomial.ring.gens
    assert (found.form, found.polynomial, found.factors) == (y, t**2 - 2, [(1, t**2 - 2)])
    assert (found.numerators, found.denominator) == ([2, 4], 2 * t)
    assert RING.ideal(1).representation() is None


def test_staircases_and_fans_draw_themselves():
    staircase, fan = CIRCLE.staircase(), RING.ideal(x * y - y, x - y**2).fan()
    assert (staircase.dimension, staircase.degree, staircase.standard_monomials()) == (0, 2, [1, y])
    assert staircase.standard_monomials(1) is None
    assert RING.ideal(1).staircase().dimension == -1
    assert [cone.rays for cone in fan.cones] == [[[2, 1], [1, 0]], [[2, 1], [0, 1]]]
    assert set(fan.universal_basis) == {y**2 - x, x * y - y, x**2 - x, y**3 - y}
    for picture in (staircase._repr_svg_(), fan._repr_svg_()):
        assert ElementTree.fromstring(picture).tag.endswith("svg")
    large = escalier.family("cyclic", 4).staircase()
    assert large._repr_svg_() is RING.ideal(x**400, y).staircase()._repr_svg_() is None
    with pytest.raises(InputError, match="two or three"):
        large.svg()
    with pytest.raises(LimitError, match="1 cones"):
        CIRCLE.fan(max_cones=1)


def test_a_check_gives_its_verdict_and_its_reason():
    ideal = RING.ideal(x**2 - y, y**2 - x)
    assert ideal.check().verdict == "reduced basis"
    check = ideal.check("x - y^2, y^4 - y")
    assert not check
    assert (check.witness.kind, check.witness.indices, check.likely_ring) == ("pair", [0, 1], RING.with_order("lex"))
    assert ideal.check([x]).witness.kind == "not in ideal"


def test_files_keep_the_ideal(tmp_path):
    path = tmp_path / "système.txt"
    for name in ["ms", "json", "singular", "sympy"]:
        CIRCLE.write(path, name)
        assert path.read_text() == CIRCLE.to_text(name)
        assert list(escalier.read(path)) == list(CIRCLE)
    assert escalier.read(path, field=7, order="lex", variables="y, x").ring == Ring("y, x", 7, "lex")
    with pytest.raises(FileError, match="vectors"):
        RING.ideal([[x, y]]).write(path, "maple")
    assert path.read_text() == CIRCLE.to_text("sympy")
    with pytest.raises(OSError, match="absent"):
        escalier.read(tmp_path / "absent")


def test_displays_are_short():
    assert (x**2 / 3)._repr_latex_() == r"$\displaystyle \frac{1}{3} x^{2}$"
    assert RING.ideal(x, y)._repr_latex_() == r"$\displaystyle \begin{aligned}& x \\ & y\end{aligned}$"
    basis = escalier.family("katsura", Ring("a b c d e f g h", 32003)).groebner_basis()
    assert basis._repr_latex_() is None
    assert repr(basis).endswith("... (74 in all)>")


def test_only_random_systems_have_parameters():
    system = escalier.family("random", RING, count=3, degree=4, seed=5)
    assert [f.degree for f in system] == [4, 4, 4]
    assert list(system) != list(escalier.family("random", RING, count=3, degree=4))
    with pytest.raises(InputError, match="only for the family"):
        escalier.family("cyclic", 3, degree=4)
