import copy
import pickle
from pathlib import Path

import pytest

from escalier import InfiniteSolutionsError, InputError, Ring

RING = Ring("x, y", order="weights:1,1", module_order="pot")
x, y = RING.gens


def samples():
    ideal, cone = RING.ideal(x**2 - y / 3**50, y**2 - x), RING.ideal(x**2 + y**2, x * y)
    return [
        *(RING, Ring("t", 2**64 - 59)("t - 1"), x / 7, RING(0), RING([0, 0]), RING([x])),
        *(ideal, RING.ideal(), RING.ideal(0), RING.ideal([[x, 0]])),
        *(ideal.groebner_basis(proof=True), cone.groebner_basis(max_degree=2), RING.ideal(x).syzygies()),
        *(ideal.staircase(), ideal.solve()[1], ideal.representation(), cone.fan().cones[0], cone.check()),
    ]


def traits(thing):
    names = ["ring", "rank", "max_degree", "is_proved", "multiplicity", "coordinates"]
    return type(thing), repr(thing), [getattr(thing, name, None) for name in names]


def test_everything_comes_back_from_a_pickle():
    for thing in [*samples(), RING.ideal(x - y).fan()]:
        for back in (pickle.loads(pickle.dumps(thing)), copy.deepcopy(thing)):
            assert back == thing
            assert traits(back) == traits(thing)


def test_a_basis_that_was_cut_off_comes_back_as_one():
    cut = pickle.loads(pickle.dumps(RING.ideal(x**2 + y**2, x * y).groebner_basis(max_degree=2)))
    assert y**3 in cut


@pytest.mark.parametrize("error", [InputError("cause", (1, 2)), InfiniteSolutionsError(["x", "y"])])
def test_an_error_comes_back_whole(error):
    back = pickle.loads(pickle.dumps(error))
    assert (str(back), vars(back)) == (str(error), vars(error))


def test_the_pickles_of_every_release_open():
    saved = pickle.loads((Path(__file__).parent / "saved-1.pickle").read_bytes())
    assert saved == samples()
    assert [traits(thing) for thing in saved] == [traits(thing) for thing in samples()]


def test_a_pickle_of_a_later_release_is_refused():
    restore, (version, *rest) = x.__reduce__()
    with pytest.raises(InputError, match="later release"):
        restore(version + 1, *rest)
