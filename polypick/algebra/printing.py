"""SymPy's printers, for numbers past the 4,300 digits at which Python's own ``str`` gives up."""

from flint import fmpq, fmpz
from sympy import Add, Basic, Expr, Rational
from sympy.printing.latex import LatexPrinter
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer
from sympy.printing.str import StrPrinter

from polypick.algebra.long_fraction import is_long
from polypick.precision import exclusive


class TextPrinter(StrPrinter):
    """Prints as ``str`` does."""

    def _print_Rational(self, number: Rational) -> str:
        return str(fmpq(int(number.p), int(number.q)))

    _print_Integer = _print_Rational


class _LatexPrinter(LatexPrinter):
    def _print_Rational(self, number: Rational) -> str:
        top, bottom = fmpz(int(number.p)), fmpz(int(number.q))
        if bottom == 1:
            return str(top)
        return rf"{'- ' if top < 0 else ''}\frac{{{abs(top)}}}{{{bottom}}}"


@exclusive
def to_latex(expression: Basic, order: str | None = None) -> str:
    """Return what ``sympy.latex`` does."""
    return _LatexPrinter({"order": order}).doprint(expression)


def _with_settings_of(printer: Printer, kind: type[Printer]) -> Printer:
    return kind({key: x for key, x in printer._settings.items() if key in kind._default_settings})


class _LongSum(Add):
    """A sum that brings its own printers, and is in all else the plain one."""

    func = Add

    def _sympystr(self, printer: Printer) -> str:
        return _with_settings_of(printer, TextPrinter)._print_Add(self)

    def _latex(self, printer: Printer) -> str:
        return _with_settings_of(printer, _LatexPrinter)._print_Add(self)

    def _pretty(self, printer: Printer) -> prettyForm:
        return prettyForm(str(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Add) and self.args == other.args

    def __hash__(self) -> int:
        return hash(Add(*self.args))


def printable(expression: Expr) -> Expr:
    """Return an equal expression that SymPy can print, if it is a sum with long numbers."""
    if expression.is_Add and any(is_long(x.p, x.q) for x in expression.atoms(Rational)):
        return _LongSum._from_args(expression.args)
    return expression
