"""The errors and the warning that polypick raises on purpose. Each of them pickles."""


class PolypickError(Exception):
    """The root of every error that polypick raises on purpose.

    Examples
    --------
    >>> import polypick as pp
    >>> issubclass(pp.InputError, pp.PolypickError)
    True
    """


class InputError(PolypickError, ValueError):
    """The input cannot be used. The message names the cause and what would work.

    A command that meets it exits with status 2.

    Examples
    --------
    >>> import polypick as pp
    >>> try:
    ...     pp.check("1 - t(1 - t")
    ... except pp.InputError:
    ...     print("not a formula")
    not a formula
    """


class LimitError(InputError):
    """The request is past a documented limit, which the message names.

    Parameters
    ----------
    *args : str
        The message.
    value : int or float, optional
        The size that was asked for; None where the work stopped before it was known.
    limit : int or float, optional
        The limit that it passes; None where that is no single number.

    Attributes
    ----------
    value, limit : int or float or None
        As given.

    Examples
    --------
    >>> import polypick as pp
    >>> try:
    ...     pp.verify(up_to=999)
    ... except pp.LimitError as error:
    ...     print(error.value, error.limit)
    999 200
    """

    def __init__(
        self, *args: object, value: float | None = None, limit: float | None = None
    ) -> None:
        super().__init__(*args)
        self.value, self.limit = value, limit


class NoClosedFormError(InputError):
    """A SymPy expression holds a function that closed forms lack, which the message names.

    Examples
    --------
    >>> import polypick as pp
    >>> import sympy
    >>> pp.check(sympy.besselj(0, sympy.Symbol("t")))
    Traceback (most recent call last):
    polypick.errors.NoClosedFormError: the function besselj cannot be part of a closed form
    """


class NotPickandsError(InputError):
    """A function offered as a Pickands function is not one.

    Parameters
    ----------
    message : str
        The condition that fails, and where.
    witness : object, optional
        The same as data, kept as the attribute ``witness``: the condition, a point, and the
        value there.

    Examples
    --------
    >>> import polypick as pp
    >>> try:
    ...     pp.PolynomialPickands("1 - 2t(1-t)")
    ... except pp.NotPickandsError as error:
    ...     print(error.witness.condition, error.witness.t)
    slope 0
    """

    def __init__(self, message: str, witness: object = None) -> None:
        super().__init__(message)
        self.witness = witness


class UndecidedError(PolypickError):
    """The question was sound, but could not be settled within its budget.

    It is neither a yes nor a no. A command that meets it exits with status 3.

    Examples
    --------
    >>> import polypick as pp
    >>> issubclass(pp.UndecidedError, pp.InputError)
    False
    """


class PolypickWarning(UserWarning):
    """A result was computed, but something about the data or the model needs attention.

    Examples
    --------
    To stop at such a warning, make it an error:

    >>> import warnings
    >>> import polypick as pp
    >>> with warnings.catch_warnings(action="error", category=pp.PolypickWarning):
    ...     pp.lorentz_degree("1 - 3t + 3t^2").degree
    3
    """
