"""Fractions that need no gcd, which in Python would take longer than their basis did."""

from fractions import Fraction
from numbers import Rational
from typing import cast


class _LowestTerms:
    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: int, denominator: int) -> None:
        self.numerator, self.denominator = numerator, denominator


Rational.register(_LowestTerms)


def of_lowest_terms(numerator: int, denominator: int) -> Fraction:
    # `Fraction` takes the parts of another rational number as they are.
    return Fraction(cast(Rational, _LowestTerms(numerator, denominator)))
